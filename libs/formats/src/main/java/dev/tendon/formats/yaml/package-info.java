/** YAML files, with the line of every value. */
@NullMarked
package dev.tendon.formats.yaml;

import org.jspecify.annotations.NullMarked;
