/** A small, bounded HTTP server that knows nothing of servos. */
@NullMarked
package dev.tendon.web.internal.http;

import org.jspecify.annotations.NullMarked;
