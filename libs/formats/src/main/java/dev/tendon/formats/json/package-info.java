/** JSON to and from plain data. */
@NullMarked
package dev.tendon.formats.json;

import org.jspecify.annotations.NullMarked;
