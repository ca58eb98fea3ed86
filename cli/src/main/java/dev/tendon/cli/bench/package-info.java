/** {@code tendon bench}: measures a whole node against a bus in another process. */
@NullMarked
package dev.tendon.cli.bench;

import org.jspecify.annotations.NullMarked;
