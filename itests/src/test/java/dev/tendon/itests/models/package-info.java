/** Servo models and plugins in a running node. */
@NullMarked
package dev.tendon.itests.models;

import org.jspecify.annotations.NullMarked;
