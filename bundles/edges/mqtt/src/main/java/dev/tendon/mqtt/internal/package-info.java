/** The MQTT bridge, which only translates between topics and the node's services. */
@NullMarked
package dev.tendon.mqtt.internal;

import org.jspecify.annotations.NullMarked;
