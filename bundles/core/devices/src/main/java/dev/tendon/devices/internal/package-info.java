/** The component that offers the device services to the framework. */
@NullMarked
package dev.tendon.devices.internal;

import org.jspecify.annotations.NullMarked;
