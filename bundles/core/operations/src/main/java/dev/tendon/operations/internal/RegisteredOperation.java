package dev.tendon.operations.internal;

import dev.tendon.api.Operation;
import dev.tendon.text.Text;
import java.util.Objects;
import java.util.regex.Pattern;

/** An operation with what it said of itself, asked once so that no plugin code runs in a lookup. */
record RegisteredOperation(Operation operation, String name, String summary, Operation.Lane lane) {
  private static final Pattern NAME = Pattern.compile("[a-z0-9_]{1,64}");

  static RegisteredOperation of(Operation operation) {
    String name = operation.name();
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "the name " + Text.quote(name) + " must be lower-case letters, digits and underscores");
    }
    return new RegisteredOperation(
        operation,
        name,
        Objects.requireNonNull(operation.summary(), "no summary"),
        Objects.requireNonNull(operation.lane(), "no lane"));
  }
}
