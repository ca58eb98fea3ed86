/** Plugins that tests pack into JARs. They use only the API of release 0.1.0. */
@NullMarked
package dev.tendon.itests.safety.plugins;

import org.jspecify.annotations.NullMarked;
