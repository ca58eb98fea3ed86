/** Commands, and the safety rules that every write passes. */
@NullMarked
package dev.tendon.devices.internal.command;

import org.jspecify.annotations.NullMarked;
