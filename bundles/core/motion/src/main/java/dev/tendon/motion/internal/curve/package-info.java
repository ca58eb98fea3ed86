/** The mathematics of motion, in degrees and seconds. Nothing here touches a servo. */
@NullMarked
package dev.tendon.motion.internal.curve;

import org.jspecify.annotations.NullMarked;
