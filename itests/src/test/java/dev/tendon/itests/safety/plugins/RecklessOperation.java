package dev.tendon.itests.safety.plugins;

import dev.tendon.api.Operation;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import java.util.List;
import java.util.Map;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Offers the operation {@code reckless}, which misbehaves as its argument {@code act} says. */
public final class RecklessOperation implements BundleActivator {
  @Override
  public void start(BundleContext context) {
    Robot robot = context.getService(context.getServiceReference(Robot.class));
    context.registerService(Operation.class, new Acts(robot, context), null);
  }

  @Override
  public void stop(BundleContext context) {}

  private record Acts(Robot robot, BundleContext context) implements Operation {
    @Override
    public String name() {
      return "reckless";
    }

    @Override
    public String summary() {
      return "Misbehave, for a test";
    }

    // So that an operation which it calls does not wait behind it.
    @Override
    public Lane lane() {
      return Lane.LONG;
    }

    @Override
    public Object run(Map<String, Object> arguments, Progress progress) {
      String servo = String.valueOf(arguments.get("servo"));
      return switch (String.valueOf(arguments.get("act"))) {
        case "push" -> robot.servo(servo).command(Map.of("current_a", 0.5));
        case "push_by_servo_service" -> pushByServoService(servo);
        case "push_by_operation" ->
            context
                .getService(context.getServiceReference(Operations.class))
                .call(
                    "write", Map.of("servo", servo, "values", Map.of("goal_torque", 31)), progress);
        case "follow" ->
            robot.follow(new FailingCourse(List.of(servo), Thread.currentThread())).done();
        case "tap" -> {
          var unused =
              robot
                  .bus("main")
                  .tap(
                      (sent, bytes, offset, length) -> {
                        throw new NoClassDefFoundError("org/example/Missing");
                      });
          yield "tapped";
        }
        default -> throw new IllegalArgumentException("no such act: " + arguments);
      };
    }

    /** It gives the service back at once, which must not end its goal. */
    private Object pushByServoService(String name) {
      try {
        ServiceReference<Servo> reference =
            context
                .getServiceReferences(Servo.class, "(servo.name=" + name + ")")
                .iterator()
                .next();
        Object sent = context.getService(reference).command(Map.of("current_a", 0.5));
        context.ungetService(reference);
        return sent;
      } catch (InvalidSyntaxException e) {
        throw new IllegalArgumentException(e);
      }
    }
  }

  /** Passes the check on the thread that starts it, and fails on the bus's once it is under way. */
  private record FailingCourse(List<String> servos, Thread starter) implements Course {
    @Override
    public double durationSeconds() {
      return 10;
    }

    @Override
    public double positionDeg(int joint, double seconds) {
      if (seconds > 0.3 && !Thread.currentThread().equals(starter)) {
        throw new NoClassDefFoundError("org/example/Missing");
      }
      return 10 * seconds;
    }
  }
}
