package dev.tendon.operations.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An operation that names the keys it takes, and refuses any other. */
abstract class BuiltIn implements Operation {
  final OperationServices node;
  private final String name;
  private final String summary;
  private final List<String> keys;

  BuiltIn(OperationServices node, String name, String summary, String... keys) {
    this.node = node;
    this.name = name;
    this.keys = List.of(keys);
    this.summary = keys.length == 0 ? summary : summary + " (" + String.join(", ", keys) + ")";
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final String summary() {
    return summary;
  }

  @Override
  public @Nullable Object run(Map<String, Object> arguments, Progress progress) {
    return perform(new CallArguments(node, name, keys, arguments), progress);
  }

  abstract @Nullable Object perform(CallArguments arguments, Progress progress);
}
