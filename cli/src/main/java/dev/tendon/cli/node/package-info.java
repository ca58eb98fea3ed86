/** The commands that run a node: they check its settings, then boot Karaf in this JVM. */
@NullMarked
package dev.tendon.cli.node;

import org.jspecify.annotations.NullMarked;
