/** Reads a robot's links and joints from URDF. Lengths are in metres, and angles in radians. */
@NullMarked
package dev.tendon.urdf;

import org.jspecify.annotations.NullMarked;
