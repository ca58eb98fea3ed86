/**
 * The services that other bundles see. They convert on the caller's thread, and queue for the
 * buses.
 */
@NullMarked
package dev.tendon.devices.internal.service;

import org.jspecify.annotations.NullMarked;
