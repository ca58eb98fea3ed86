/** Finds servos and their baud rate, takes them on, and notices when they fall silent. */
@NullMarked
package dev.tendon.devices.internal.discovery;

import org.jspecify.annotations.NullMarked;
