/** What a servo descriptor says: registers, units and abilities. */
@Export
@Version("1.1.0")
@NullMarked
package dev.tendon.api.model;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
