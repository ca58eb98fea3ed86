/**
 * The ten safety rules, and the only code that writes to a servo. Search for a {@link
 * dev.tendon.devices.internal.safety.Rule} by name to find where it is kept.
 */
@NullMarked
package dev.tendon.devices.internal.safety;

import org.jspecify.annotations.NullMarked;
