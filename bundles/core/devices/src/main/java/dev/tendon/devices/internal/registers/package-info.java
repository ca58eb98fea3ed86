/** Reading and writing registers over an open link, with retries and confirmation. */
@NullMarked
package dev.tendon.devices.internal.registers;

import org.jspecify.annotations.NullMarked;
