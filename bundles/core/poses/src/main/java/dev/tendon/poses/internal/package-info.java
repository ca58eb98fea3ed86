/** Declared and taught poses. */
@NullMarked
package dev.tendon.poses.internal;

import org.jspecify.annotations.NullMarked;
