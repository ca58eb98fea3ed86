/** The thread that owns a bus: its cycle, its housekeeping and its search for servos. */
@NullMarked
package dev.tendon.devices.internal.cycle;

import org.jspecify.annotations.NullMarked;
