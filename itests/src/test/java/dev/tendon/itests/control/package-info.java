/** Controllers in the cycle, through the tarball. */
@NullMarked
package dev.tendon.itests.control;

import org.jspecify.annotations.NullMarked;
