/** Reaches a bus through a serial port. */
@NullMarked
package dev.tendon.transport.serial.internal;

import org.jspecify.annotations.NullMarked;
