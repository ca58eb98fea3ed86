/** Finds descriptors in bundles and in the deploy folder, and publishes their catalog. */
@NullMarked
package dev.tendon.model.loader.internal;

import org.jspecify.annotations.NullMarked;
