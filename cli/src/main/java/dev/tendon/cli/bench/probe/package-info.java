/** The plugin that the benchmark deploys into its own node. It may use only the API. */
@NullMarked
package dev.tendon.cli.bench.probe;

import org.jspecify.annotations.NullMarked;
