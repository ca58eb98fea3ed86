/** Transports, which move bytes, and the protocol engine, which exchanges packets over them. */
@Export
@Version("1.1.0")
@NullMarked
package dev.tendon.api.wire;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
