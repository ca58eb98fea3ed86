/** The tool's pose, and moves of the tool, from a URDF file. */
@NullMarked
package dev.tendon.kinematics.internal;

import org.jspecify.annotations.NullMarked;
