/** The dashboard in real Chromium. */
@NullMarked
package dev.tendon.itests.web;

import org.jspecify.annotations.NullMarked;
