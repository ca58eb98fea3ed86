/** The bridge and the embedded broker, in a running node. */
@NullMarked
package dev.tendon.itests.mqtt;

import org.jspecify.annotations.NullMarked;
