/** JSON to and from plain data. */
@NullMarked
package dev.tendon.support.json;

import org.jspecify.annotations.NullMarked;
