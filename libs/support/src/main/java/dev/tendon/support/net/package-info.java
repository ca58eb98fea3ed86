/** Connects to MQTT brokers, with or without TLS, and says plainly why that fails. */
@NullMarked
package dev.tendon.support.net;

import org.jspecify.annotations.NullMarked;
