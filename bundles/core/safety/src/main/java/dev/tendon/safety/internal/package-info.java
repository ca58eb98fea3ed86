/** The stop latch and the heartbeat. */
@NullMarked
package dev.tendon.safety.internal;

import org.jspecify.annotations.NullMarked;
