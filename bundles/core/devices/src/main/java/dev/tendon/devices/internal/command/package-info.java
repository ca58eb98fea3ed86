/** Commands as users type them, and as a bus takes them. */
@NullMarked
package dev.tendon.devices.internal.command;

import org.jspecify.annotations.NullMarked;
