/** A Tendon plugin: one controller, which runs inside the bus cycle. */
@NullMarked
package org.example.spring;

import org.jspecify.annotations.NullMarked;
