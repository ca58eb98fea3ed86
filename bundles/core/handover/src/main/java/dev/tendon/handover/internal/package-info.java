/** State that outlives a swap. */
@NullMarked
package dev.tendon.handover.internal;

import org.jspecify.annotations.NullMarked;
