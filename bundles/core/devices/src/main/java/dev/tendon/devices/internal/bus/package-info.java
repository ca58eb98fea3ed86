/** One thread for each bus: its queues, its connection, and the control cycle that it runs. */
@NullMarked
package dev.tendon.devices.internal.bus;

import org.jspecify.annotations.NullMarked;
