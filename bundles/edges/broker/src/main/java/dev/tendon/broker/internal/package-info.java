/** The embedded MQTT broker: Apache Artemis behind a listener that bounds what clients send. */
@NullMarked
package dev.tendon.broker.internal;

import org.jspecify.annotations.NullMarked;
