/** Notices files that are added, saved or removed. */
@NullMarked
package dev.tendon.files.watch;

import org.jspecify.annotations.NullMarked;
