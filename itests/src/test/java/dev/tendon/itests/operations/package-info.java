/** The operations, the client commands and the tutorial, against the distribution. */
@NullMarked
package dev.tendon.itests.operations;

import org.jspecify.annotations.NullMarked;
