/** Finds the home folder, and saves files whole. */
@NullMarked
package dev.tendon.files;

import org.jspecify.annotations.NullMarked;
