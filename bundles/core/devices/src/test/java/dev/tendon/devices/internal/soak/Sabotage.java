package dev.tendon.devices.internal.soak;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.text.Values;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A defect planted in the node, to show that the checks notice its kind. */
enum Sabotage {
  NONE,
  /** A PRO's position is one pulse off. */
  WRONG_READING,
  /** Position goals are five pulses off. */
  WRONG_GOAL,
  /** Speed caps are left out. */
  NO_CAP,
  /** The loss of the broker stops nothing. */
  NO_STOP;

  private static final Object DONE = CompletableFuture.completedFuture(null);

  Session spoil(Session session) {
    return this != WRONG_READING
        ? session
        : meddle(
            Session.class,
            session,
            "readGroup",
            (args, real) -> {
              Object result = real.get();
              Transfer first = (Transfer) ((List<?>) args[0]).get(0);
              if (first.address() == 610 && first.length() == 16) {
                first.data()[1]++;
              }
              return result;
            });
  }

  Robot spoil(Robot robot) {
    return switch (this) {
      case NONE, WRONG_READING -> robot;
      case WRONG_GOAL ->
          editCommands(
              robot, keys -> keys.computeIfPresent("position_raw", (key, goal) -> (Long) goal + 5));
      case NO_CAP -> editCommands(robot, keys -> keys.remove("max_velocity_raw"));
      case NO_STOP -> meddle(Robot.class, robot, "stopWheels", (args, real) -> DONE);
    };
  }

  private static Robot editCommands(Robot robot, Consumer<Map<String, Object>> edit) {
    return meddle(
        Robot.class,
        robot,
        "command",
        (args, real) -> {
          ((Map<?, ?>) args[0])
              .values()
              .forEach(keys -> edit.accept(Values.object(keys, "a command")));
          return real.get();
        });
  }

  /** The service, with one method passed through {@code change}, which may call the real one. */
  static <T> T meddle(
      Class<T> type,
      T service,
      String name,
      BiFunction<Object[], Supplier<Object>, Object> change) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, args) -> {
              Supplier<Object> real =
                  () -> {
                    try {
                      return method.invoke(service, args);
                    } catch (ReflectiveOperationException e) {
                      throw new CompletionException(
                          e instanceof InvocationTargetException ? e.getCause() : e);
                    }
                  };
              try {
                return method.getName().equals(name) ? change.apply(args, real) : real.get();
              } catch (CompletionException e) {
                throw e.getCause();
              }
            }));
  }
}
