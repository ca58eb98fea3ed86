/** The controller of a base on two driven wheels. */
@NullMarked
package dev.tendon.controller.diffdrive.internal;

import org.jspecify.annotations.NullMarked;
