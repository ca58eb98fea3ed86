/** Connects to MQTT brokers, with or without TLS, and says plainly why that fails. */
@NullMarked
package dev.tendon.mqttclient;

import org.jspecify.annotations.NullMarked;
