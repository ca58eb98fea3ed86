package dev.tendon.itests.safety.plugins;

import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Joints;
import dev.tendon.api.control.Quantity;
import java.util.List;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/** Offers the controller of the manual, which turns the last joint towards 45 degrees. */
public final class SeekController implements BundleActivator {
  @Override
  public void start(BundleContext context) {
    Joints joints = context.getService(context.getServiceReference(Joints.class));
    context.registerService(Controller.class, new Seek(joints), null);
  }

  @Override
  public void stop(BundleContext context) {}

  private record Seek(Joints robot) implements Controller {
    @Override
    public String name() {
      return "seek";
    }

    @Override
    public List<Claim> claims() {
      return List.of(new Claim(robot.all().get(robot.all().size() - 1).name(), Quantity.VELOCITY));
    }

    @Override
    public void update(List<Joint> joints, double dt, double[] goals) {
      goals[0] = 2 * (Math.PI / 4 - joints.get(0).position());
    }
  }
}
