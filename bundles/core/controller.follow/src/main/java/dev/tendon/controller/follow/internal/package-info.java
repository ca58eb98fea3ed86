/** The controller with which joints follow leaders. */
@NullMarked
package dev.tendon.controller.follow.internal;

import org.jspecify.annotations.NullMarked;
