package dev.tendon.operations.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.robot.Safety;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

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
  public final @Nullable Object run(Map<String, Object> arguments, Progress progress) {
    return run(arguments, progress, node.safetyState(), null);
  }

  /** {@code asked} is the latch's state when the request arrived. */
  @Nullable Object run(
      Map<String, Object> arguments,
      Progress progress,
      Safety.State asked,
      @Nullable Bundle caller) {
    return perform(new CallArguments(node, name, keys, arguments, asked, caller), progress);
  }

  abstract @Nullable Object perform(CallArguments arguments, Progress progress);
}
