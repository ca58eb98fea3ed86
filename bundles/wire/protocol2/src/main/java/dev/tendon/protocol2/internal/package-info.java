/** Frames, checks and exchanges Dynamixel Protocol 2.0 packets. */
@NullMarked
package dev.tendon.protocol2.internal;

import org.jspecify.annotations.NullMarked;
