/** {@code tendon sim}: a simulated bus for any Dynamixel client. */
@NullMarked
package dev.tendon.cli.sim;

import org.jspecify.annotations.NullMarked;
