package dev.tendon.devices.internal.soak;

import dev.tendon.api.model.Mode;
import dev.tendon.simulator.SimServo;

/** One servo of a run, with the checks that watch it. */
record Subject(
    String name, SimServo servo, Specimen figures, PublishedValues values, Movements movements) {
  Mode mode() {
    return Specimen.mode(servo.get("operating_mode"));
  }

  boolean torque() {
    return servo.get("torque_enable") == 1;
  }
}
