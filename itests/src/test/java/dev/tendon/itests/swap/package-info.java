/** Swaps bundles and settings under a robot that holds a load and turns a wheel. */
@NullMarked
package dev.tendon.itests.swap;

import org.jspecify.annotations.NullMarked;
