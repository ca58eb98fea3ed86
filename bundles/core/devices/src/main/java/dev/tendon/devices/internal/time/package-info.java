/** The injected clock, the threads that run on it, and the answers that leave them. */
@NullMarked
package dev.tendon.devices.internal.time;

import org.jspecify.annotations.NullMarked;
