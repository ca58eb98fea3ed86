/** Errors, events and operations: what every part of a node shares. */
@Export
@Version("1.1.0")
@NullMarked
package dev.tendon.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
