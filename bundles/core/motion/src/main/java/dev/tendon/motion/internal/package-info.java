/** The motion operations: their arguments, and their life in the container. */
@NullMarked
package dev.tendon.motion.internal;

import org.jspecify.annotations.NullMarked;
