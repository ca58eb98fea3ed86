/** Poses, and planners that add ways to move. */
@Export
@Version("1.0.0")
@NullMarked
package dev.tendon.api.motion;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
