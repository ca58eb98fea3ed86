/** What motions and recordings share: they run for a while, report progress, and end once. */
@NullMarked
package dev.tendon.motion.internal.activity;

import org.jspecify.annotations.NullMarked;
