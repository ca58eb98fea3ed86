/** The node's settings. Tendon makes these records; later releases may add components. */
@Export
@Version("1.1.0")
@NullMarked
package dev.tendon.api.config;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
