/** Starts a plugin project. */
@NullMarked
package dev.tendon.cli.plugin;

import org.jspecify.annotations.NullMarked;
