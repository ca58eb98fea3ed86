/** Motions and controllers: they claim joints, and propose their goals in every cycle. */
@NullMarked
package dev.tendon.devices.internal.control;

import org.jspecify.annotations.NullMarked;
