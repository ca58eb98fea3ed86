/**
 * The services of the devices bundle: they find the servo that a caller names, and hand the work to
 * its bus thread.
 */
@NullMarked
package dev.tendon.devices.internal;

import org.jspecify.annotations.NullMarked;
