/** The commands that move joints smoothly, and record and replay them. */
@NullMarked
package dev.tendon.cli.motion;

import org.jspecify.annotations.NullMarked;
