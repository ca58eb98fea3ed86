/**
 * Joints in SI units, typed commands, and controllers that run inside the bus cycle. Every goal
 * passes the safety rules.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.tendon.api.control;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
