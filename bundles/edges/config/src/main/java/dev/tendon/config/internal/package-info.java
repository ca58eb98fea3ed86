/** Offers the settings as a service, and follows {@code tendon.yaml} as it is saved. */
@NullMarked
package dev.tendon.config.internal;

import org.jspecify.annotations.NullMarked;
