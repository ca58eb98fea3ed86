/** Makes recordings, keeps them in files, and turns them into CSV and back. */
@NullMarked
package dev.tendon.motion.internal.recording;

import org.jspecify.annotations.NullMarked;
