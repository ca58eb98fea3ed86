/** What is known about each servo. Nothing here touches the wire. */
@NullMarked
package dev.tendon.devices.internal.servo;

import org.jspecify.annotations.NullMarked;
