/** Lists serial ports, and finds why a bus is slow or silent. */
@NullMarked
package dev.tendon.cli.doctor;

import org.jspecify.annotations.NullMarked;
