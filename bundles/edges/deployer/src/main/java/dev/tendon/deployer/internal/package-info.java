/** Starts the JARs in {@code deploy/}, each in place of the shipped bundle of its name. */
@NullMarked
package dev.tendon.deployer.internal;

import org.jspecify.annotations.NullMarked;
