/** The transport that leads to simulated servos inside the node. */
@NullMarked
package dev.tendon.transport.sim.internal;

import org.jspecify.annotations.NullMarked;
