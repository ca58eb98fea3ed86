/** The API's values as plain data. */
@NullMarked
package dev.tendon.payloads;

import org.jspecify.annotations.NullMarked;
