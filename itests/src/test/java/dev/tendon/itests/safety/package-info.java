/** The safety rules under ordinary accidents, judged by the simulated shafts and the wire. */
@NullMarked
package dev.tendon.itests.safety;

import org.jspecify.annotations.NullMarked;
