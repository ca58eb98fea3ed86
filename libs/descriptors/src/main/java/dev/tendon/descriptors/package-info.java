/** Reads servo descriptors, checks them, and turns them into models. */
@NullMarked
package dev.tendon.descriptors;

import org.jspecify.annotations.NullMarked;
