/** The commands that act on a running node over MQTT. */
@NullMarked
package dev.tendon.cli.client;

import org.jspecify.annotations.NullMarked;
