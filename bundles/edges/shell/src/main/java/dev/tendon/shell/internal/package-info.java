/** The console's {@code tendon:*} commands. */
@NullMarked
package dev.tendon.shell.internal;

import org.jspecify.annotations.NullMarked;
