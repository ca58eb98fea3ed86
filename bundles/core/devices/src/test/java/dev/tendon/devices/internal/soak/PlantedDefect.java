package dev.tendon.devices.internal.soak;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Mechanism;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Following;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.safety.Owner;
import dev.tendon.text.Values;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A defect that is put into the node, to show that the checks notice its kind. */
enum PlantedDefect {
  NONE(""),
  /** A position is one pulse off. */
  WRONG_READING("published a false present_position"),
  /** Position goals are five pulses off. */
  WRONG_GOAL("moved unasked from"),
  NO_CAP("above the cap"),
  /** The loss of the broker stops nothing. */
  NO_STOP("still runs after a stop"),
  /** A course keeps to the wall clock through a pause. */
  MAKES_UP_LOST_TIME("leapt"),
  OWNERS_NEVER_END("with no owner"),
  IGNORES_SETTINGS("limit of"),
  /** A stop leaves the ramp in place. */
  NO_BRAKING("does not brake"),
  /** A stop does not slow the joint before it reads where to hold it. */
  DRIVES_BACK("drives back"),
  RAMP_STAYS_LIFTED("did not get its profile back"),
  /** A stop that has not reached a servo is answered ok. */
  HIDES_UNREACHED("stop was answered: ok"),
  /** A cancelled course is answered before its joints stand. */
  ANSWERS_TOO_SOON("still runs after course"),
  /** The torque key of a refused command is carried out all the same. */
  REFUSAL_WRITES("on a request that was refused"),
  /** A gear is taken for a tenth larger than it is. */
  WRONG_GEAR("published a false"),
  /** Twins may come as far apart as they like. */
  IGNORES_LAG("moves on while its twin"),
  NEVER_HOLDS("is limp, but the stop was answered");

  private static final Object DONE = CompletableFuture.completedFuture(null);
  private static final int PRO_READINGS = 610;
  private static final int X_RAMP = 108;
  private static final int X_GOAL = 116;

  /** What the fault that it causes must say. */
  final String symptom;

  PlantedDefect(String symptom) {
    this.symptom = symptom;
  }

  boolean needsMechanisms() {
    return this == WRONG_GEAR || this == IGNORES_LAG || this == NEVER_HOLDS;
  }

  JointSettings spoil(JointSettings joint) {
    Mechanism real = joint.mechanism();
    return new JointSettings(
        joint.name(),
        joint.bus(),
        joint.id(),
        joint.reverse(),
        joint.offsetDeg(),
        joint.minDeg(),
        joint.maxDeg(),
        joint.maxVelocityRpm(),
        joint.idLine(),
        joint.zeroLine(),
        joint.setup(),
        new Mechanism(
            real.type(),
            this == WRONG_GEAR && joint.id() == 3 ? real.travelPerRev() / 1.1 : real.travelPerRev(),
            real.shadowOf(),
            this == IGNORES_LAG ? 1e6 : real.maxLag(),
            real.holdsOnStop() && this != NEVER_HOLDS,
            null));
  }

  Session spoil(Session session, Rig rig) {
    return switch (this) {
      case WRONG_READING ->
          intercept(
              Session.class,
              session,
              "readGroup",
              (args, real) -> {
                Object result = real.get();
                Transfer first = (Transfer) ((List<?>) args[0]).get(0);
                if (first.address() == PRO_READINGS && first.length() == 16) {
                  first.data()[1]++;
                }
                return result;
              });
      case NO_BRAKING -> editRamps(session, 5, "writeGroup", id -> rig.servos.get(id - 1).moving());
      case DRIVES_BACK ->
          intercept(
              Session.class,
              session,
              "writeGroup",
              (args, real) -> {
                Transfer first = (Transfer) ((List<?>) args[0]).get(0);
                return first.address() + first.length() == X_GOAL ? null : real.get();
              });
      case RAMP_STAYS_LIFTED -> editRamps(session, 0, "write", id -> true);
      default -> session;
    };
  }

  /** Replaces the ramp in what one method writes to an X servo. */
  private static Session editRamps(
      Session session, int ramp, String method, Predicate<Integer> ids) {
    return intercept(
        Session.class,
        session,
        method,
        (args, real) -> {
          for (Object each : args[0] instanceof List<?> group ? group : List.of(args[0])) {
            Transfer transfer = (Transfer) each;
            if (transfer.address() == X_RAMP && ids.test(transfer.id())) {
              Arrays.fill(transfer.data(), 0, 4, (byte) 0);
              transfer.data()[0] = (byte) ramp;
            }
          }
          return real.get();
        });
  }

  Owner spoil(Owner owner) {
    return this == OWNERS_NEVER_END ? new Owner(owner.name()) : owner;
  }

  CompletableFuture<Void> spoil(CompletableFuture<Void> answerToAStop) {
    return this == HIDES_UNREACHED ? answerToAStop.exceptionally(failure -> null) : answerToAStop;
  }

  Robot spoil(Robot robot, Rig rig) {
    return switch (this) {
      case WRONG_GOAL ->
          editCommands(
              robot, keys -> keys.computeIfPresent("position_raw", (key, goal) -> (Long) goal + 5));
      case NO_CAP -> editCommands(robot, keys -> keys.remove("max_velocity_rpm"));
      case NO_STOP -> intercept(Robot.class, robot, "stopWheels", (args, real) -> DONE);
      case MAKES_UP_LOST_TIME ->
          intercept(
              Robot.class,
              robot,
              "follow",
              (args, real) -> robot.follow(onTheWallClock((Course) args[0], rig.conditions)));
      case ANSWERS_TOO_SOON ->
          intercept(
              Robot.class,
              robot,
              "follow",
              (args, real) -> answeredAtCancel((Following) real.get(), rig));
      case REFUSAL_WRITES ->
          intercept(
              Robot.class,
              robot,
              "command",
              (args, real) -> {
                ((Map<?, ?>) args[0])
                    .forEach(
                        (name, keys) -> {
                          Object torque = ((Map<?, ?>) keys).get("torque");
                          if (Boolean.FALSE.equals(torque)) {
                            var unused =
                                robot.command(Map.of((String) name, Map.of("torque", torque)));
                          }
                        });
                return real.get();
              });
      default -> robot;
    };
  }

  private static Course onTheWallClock(Course course, Conditions conditions) {
    long lostBefore = conditions.now() - conditions.ran();
    return intercept(
        Course.class,
        course,
        "positionDeg",
        (args, real) ->
            course.positionDeg(
                (int) args[0],
                (double) args[1] + (conditions.now() - conditions.ran() - lostBefore) / 1e9));
  }

  private static Following answeredAtCancel(Following following, Rig rig) {
    return intercept(
        Following.class,
        following,
        "cancel",
        (args, real) -> {
          if (rig.servos.stream().anyMatch(servo -> servo.motion.movesOwnerless())) {
            following
                .done()
                .completeExceptionally(new TendonException(ErrorCode.CANCELLED, "cancelled"));
          }
          return real.get();
        });
  }

  private static Robot editCommands(Robot robot, Consumer<Map<String, Object>> edit) {
    return intercept(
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
  private static <T> T intercept(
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
