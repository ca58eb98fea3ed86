/**
 * Work that changes where a servo is, or restarts it. None of it may leave a servo out of reach.
 */
@NullMarked
package dev.tendon.devices.internal.maintenance;

import org.jspecify.annotations.NullMarked;
