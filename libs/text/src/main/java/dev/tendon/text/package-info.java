/** Reads what people type, forgivingly and within fixed limits. */
@NullMarked
package dev.tendon.text;

import org.jspecify.annotations.NullMarked;
