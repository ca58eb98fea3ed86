/** Reaches a bus through a TCP serial server in raw mode. */
@NullMarked
package dev.tendon.transport.tcp.internal;

import org.jspecify.annotations.NullMarked;
