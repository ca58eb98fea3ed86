/** Moves to the park pose when the node exits. */
@NullMarked
package dev.tendon.park.internal;

import org.jspecify.annotations.NullMarked;
