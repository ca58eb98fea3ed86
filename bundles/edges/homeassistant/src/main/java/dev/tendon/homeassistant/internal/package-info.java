/**
 * Announces the node and its servos to Home Assistant. Commands and readings pass through the MQTT
 * bridge.
 */
@NullMarked
package dev.tendon.homeassistant.internal;

import org.jspecify.annotations.NullMarked;
