/**
 * Forward and inverse kinematics. Positions of joints are in radians or metres, and in the order of
 * their chain.
 */
@NullMarked
package dev.tendon.ik;

import org.jspecify.annotations.NullMarked;
