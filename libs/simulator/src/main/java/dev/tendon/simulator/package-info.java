/** Simulated servos that speak real packets. Start at {@link dev.tendon.simulator.SimBus}. */
@NullMarked
package dev.tendon.simulator;

import org.jspecify.annotations.NullMarked;
