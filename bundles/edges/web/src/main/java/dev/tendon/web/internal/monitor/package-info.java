/** The packet monitor: taps a bus and puts its traffic into words. */
@NullMarked
package dev.tendon.web.internal.monitor;

import org.jspecify.annotations.NullMarked;
