/** Serves a simulated bus to other processes. Only this package needs JNA. */
@NullMarked
package dev.tendon.simulator.serve;

import org.jspecify.annotations.NullMarked;
