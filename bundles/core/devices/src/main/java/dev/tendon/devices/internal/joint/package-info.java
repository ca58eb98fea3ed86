/** Joints: the conversion to and from a servo's raw values, and the turn that each is in. */
@NullMarked
package dev.tendon.devices.internal.joint;

import org.jspecify.annotations.NullMarked;
