/** YAML files, with the line of every value. */
@NullMarked
package dev.tendon.support.yaml;

import org.jspecify.annotations.NullMarked;
