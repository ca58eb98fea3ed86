/** The benchmark. */
@NullMarked
package dev.tendon.itests.bench;

import org.jspecify.annotations.NullMarked;
