package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import java.util.Map;
import java.util.function.Supplier;

final class ListOperations extends BuiltIn {
  private final Supplier<Map<String, String>> summaries;

  ListOperations(OperationServices node, Supplier<Map<String, String>> summaries) {
    super(node, "operations", "Lists the operations");
    this.summaries = summaries;
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    return summaries.get().entrySet().stream()
        .map(
            entry ->
                new Data().with("name", entry.getKey()).with("summary", entry.getValue()).map())
        .toList();
  }
}
