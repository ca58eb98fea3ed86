/** Checks and runs sequences of moves, commands and waits. */
@NullMarked
package dev.tendon.motion.internal.sequence;

import org.jspecify.annotations.NullMarked;
