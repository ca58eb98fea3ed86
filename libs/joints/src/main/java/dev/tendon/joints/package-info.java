/** A joint as users see it: its units, and the servos that drive it. */
@NullMarked
package dev.tendon.joints;

import org.jspecify.annotations.NullMarked;
