/** Notices files that are added, saved or removed. */
@NullMarked
package dev.tendon.support.watch;

import org.jspecify.annotations.NullMarked;
