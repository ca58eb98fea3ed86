/** The {@code tendon} command, whose subcommands live in the packages below. */
@NullMarked
package dev.tendon.cli;

import org.jspecify.annotations.NullMarked;
