/** Reads what people type and save, forgivingly and within fixed limits. */
@NullMarked
package dev.tendon.support;

import org.jspecify.annotations.NullMarked;
