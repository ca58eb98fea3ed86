/** What the command line and the console share: typed words in, tables out. */
@NullMarked
package dev.tendon.terminal;

import org.jspecify.annotations.NullMarked;
