/** A Tendon plugin: one operation, which moves a servo through the API's services. */
@NullMarked
package org.example.nudge;

import org.jspecify.annotations.NullMarked;
