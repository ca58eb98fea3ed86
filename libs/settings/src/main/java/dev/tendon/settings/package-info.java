/** Reads {@code tendon.yaml}, lays the flags over it, and checks the result. */
@NullMarked
package dev.tendon.settings;

import org.jspecify.annotations.NullMarked;
