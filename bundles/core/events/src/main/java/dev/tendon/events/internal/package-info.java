/** Logs events and delivers them to their listeners. */
@NullMarked
package dev.tendon.events.internal;

import org.jspecify.annotations.NullMarked;
