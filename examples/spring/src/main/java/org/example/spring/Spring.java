package org.example.spring;

import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Pulls a joint towards a position as a spring and a damper would, so that it yields to a push. */
@Component
public final class Spring implements Controller {
  // These suit a simulated H54-200, whose inertia is made up. Try a real servo with less.
  private static final double AMPERES_PER_RAD = 4;
  private static final double AMPERES_PER_RAD_S = 0.8;
  private static final double LONGEST_STRETCH_RAD = 0.5;

  private double rest;

  @Override
  public String name() {
    return "spring";
  }

  @Override
  public List<Claim> claims() {
    return List.of(new Claim("main-1", Quantity.CURRENT));
  }

  @Override
  public void start(List<Joint> joints) {
    rest = joints.get(0).position();
  }

  @Override
  public List<String> inputs() {
    return List.of("position_rad");
  }

  @Override
  public void input(double[] values) {
    rest = values[0];
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] amperes) {
    Joint joint = joints.get(0);
    double stretch = rest - joint.position();
    stretch = Math.copySign(Math.min(Math.abs(stretch), LONGEST_STRETCH_RAD), stretch);
    amperes[0] = AMPERES_PER_RAD * stretch - AMPERES_PER_RAD_S * joint.velocity();
  }
}
