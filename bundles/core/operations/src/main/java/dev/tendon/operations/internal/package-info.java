/** The dispatcher and the built-in operations. */
@NullMarked
package dev.tendon.operations.internal;

import org.jspecify.annotations.NullMarked;
