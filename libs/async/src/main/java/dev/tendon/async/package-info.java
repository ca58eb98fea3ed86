/** Waits for futures, and publishes events across a swap. */
@NullMarked
package dev.tendon.async;

import org.jspecify.annotations.NullMarked;
