/**
 * Buses, servos and the stop. Every call obeys the safety rules. Tendon makes these records; later
 * releases may add components.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.tendon.api.robot;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
