/** Finds out what keeps a serial port from working, without opening it. */
@NullMarked
package dev.tendon.ports;

import org.jspecify.annotations.NullMarked;
