/** Reads requests, and turns them into routes. */
@NullMarked
package dev.tendon.motion.internal.request;

import org.jspecify.annotations.NullMarked;
