package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import dev.tendon.text.Values;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;

/** A request's arguments under their proper keys. A null value counts as left out. */
final class CallArguments {
  private static final int HIGHEST_BAUD = 100_000_000;

  /** The latch's state when the request arrived. */
  final Safety.State asked;

  private final @Nullable Bundle caller;
  private final OperationServices node;
  private final String operation;
  private final Map<String, Object> values;

  CallArguments(
      OperationServices node,
      String operation,
      List<String> keys,
      Map<String, Object> typed,
      Safety.State asked,
      @Nullable Bundle caller) {
    if (keys.isEmpty() && !typed.isEmpty()) {
      throw badRequest(operation + " takes no arguments; send {}");
    }
    this.asked = asked;
    this.caller = caller;
    this.node = node;
    this.operation = operation;
    values = Values.withKeys(typed, keys);
  }

  boolean has(String key) {
    return values.get(key) != null;
  }

  Object required(String key) {
    Object value = values.get(key);
    if (value == null) {
      throw badRequest(operation + " needs '" + key + "'; add it to the request");
    }
    return value;
  }

  String text(String key) {
    return Values.text(required(key), key);
  }

  int integer(String key, int min, int max) {
    return (int) Values.integer(required(key), key, min, max);
  }

  /** Empty if the key is left out. */
  List<?> items(String key) {
    return Values.items(values.get(key));
  }

  boolean force() {
    return has("force") && Values.flag(required("force"), "force");
  }

  /** Refuses a group. */
  Servo servo() {
    String name = text("servo");
    return node.robot().servo(name);
  }

  Selection selection(Selection.Extent extent) {
    String name = text("servo");
    return Selection.of(node, name, extent);
  }

  /** Uses the calling bundle's own robot, so that the caller owns whatever this sets turning. */
  void asCaller(Consumer<Robot> work) {
    Robot own = node.robot();
    if (caller == null) {
      work.accept(own);
      return;
    }
    BundleContext context = caller.getBundleContext();
    ServiceReference<Robot> reference =
        context == null ? null : context.getServiceReference(Robot.class);
    Robot callers = context == null || reference == null ? null : context.getService(reference);
    if (context == null || callers == null) {
      throw new TendonException(
          ErrorCode.CANCELLED,
          operation + " never started: its caller or dev.tendon.devices has stopped");
    }
    try {
      work.accept(callers);
    } finally {
      try {
        context.ungetService(reference);
      } catch (IllegalStateException e) {
        // The caller has stopped meanwhile, which gives its services back.
      }
    }
  }

  Bus bus() {
    return node.robot().bus(has("bus") ? text("bus") : null);
  }

  void refuseBoth(String key, String other) {
    if (has(key) && has(other)) {
      throw badRequest("give '" + key + "' or '" + other + "', not both");
    }
  }

  static List<String> names(@Nullable Object value, String what) {
    return Values.items(value).stream().map(item -> Values.text(item, what)).toList();
  }

  static int baud(@Nullable Object value) {
    return (int) Values.integer(value, "a baud rate", 1, HIGHEST_BAUD);
  }

  static TendonException badRequest(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
