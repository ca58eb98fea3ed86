/** The dashboard: its component, its routes and what they serve. */
@NullMarked
package dev.tendon.web.internal;

import org.jspecify.annotations.NullMarked;
