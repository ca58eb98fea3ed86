package dev.tendon.devices.internal;

import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import java.util.List;

/** A controller that asks one joint for the same goal in every cycle. */
record Steady(String joint, Quantity quantity, double goal) implements Controller {
  void startOn(TestNode node) {
    node.node.controllers().add(this);
    node.node.controllers().start(name());
  }

  @Override
  public String name() {
    return "steady";
  }

  @Override
  public List<Claim> claims() {
    return List.of(new Claim(joint, quantity));
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    goals[0] = goal;
  }
}
