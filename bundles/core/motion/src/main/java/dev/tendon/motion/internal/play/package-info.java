/** Plans motions, hands them to the bus cycle, and follows them to their end. */
@NullMarked
package dev.tendon.motion.internal.play;

import org.jspecify.annotations.NullMarked;
