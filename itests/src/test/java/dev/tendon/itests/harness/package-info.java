/**
 * Runs the built tarball as users do, beside simulated servos and real brokers. Start at {@link
 * Rig}.
 */
@NullMarked
package dev.tendon.itests.harness;

import org.jspecify.annotations.NullMarked;
