package dev.tendon.itests.safety;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Waits;
import dev.tendon.simulator.SimServo;
import java.util.function.Supplier;

/** One servo of a {@link Testbed}: commands go through the node, and checks go to the shaft. */
final class Axis {
  /** About 0.3 s at the default rate. */
  private static final int PACKETS_AT_REST = 40;

  final int id;
  final String name;
  final SimServo servo;
  final Track track;
  private final Testbed bed;

  Axis(Testbed bed, SimServo servo) {
    this.bed = bed;
    this.servo = servo;
    id = servo.id();
    name = "axis" + id;
    track = new Track(servo);
  }

  /** Sends a command with these JSON members, in which {@code '} stands for {@code "}. */
  Message set(String members) {
    return bed.mqtt().set(name, "{" + members.replace('\'', '"') + "}");
  }

  Axis torqueOn() {
    set("'torque': true").ok();
    return this;
  }

  /** Makes it a wheel, and waits until it turns. */
  Axis spin(double rpm) {
    set("'mode': 'velocity', 'torque': true, 'velocity_rpm': " + rpm).ok();
    return awaitTurning();
  }

  Message write(String register, long value) {
    return bed.mqtt()
        .request(
            "write",
            "{\"servo\": \"%s\", \"values\": {\"%s\": %d}}".formatted(name, register, value));
  }

  /** Starts a {@code move}, and returns what waits for its answer. */
  Supplier<Message> move(double degrees, double seconds) {
    return bed.begin(
        "move",
        "\"servos\": {\"%s\": {\"position_deg\": %s}}, \"duration_s\": %s"
            .formatted(name, degrees, seconds));
  }

  double degrees() {
    return servo.shaftDegrees();
  }

  Axis awaitTurning() {
    Waits.until(() -> this + " to turn", () -> servo.shaftRpm() != 0);
    return this;
  }

  void awaitPast(double degrees) {
    Waits.until(() -> this + " to pass " + degrees, () -> degrees() > degrees);
  }

  void awaitAt(double degrees) {
    Waits.until(() -> this + " to reach " + degrees, () -> Math.abs(degrees() - degrees) < 0.2);
  }

  void awaitStanding() {
    Waits.until(() -> this + " to stand", () -> servo.shaftRpm() == 0);
  }

  /** Waits until it has stayed in one place for a while, and returns that place. */
  double awaitRest() {
    Waits.until(() -> this + " to come to rest", () -> travelInAWhile() == 0);
    return degrees();
  }

  void assertStays() {
    assertThat(travelInAWhile()).as("further travel of %s", this).isZero();
  }

  void awaitOffline() {
    bed.mqtt().await("servo/" + name + "/availability", state -> state.text().equals("offline"));
  }

  Message awaitEvent(String type) {
    return bed.awaitEvent(type, event -> name.equals(event.at("servo")));
  }

  /** Waits until the node publishes this joint angle. */
  void awaitReading(double degrees) {
    bed.mqtt()
        .await(
            "servo/" + name + "/state",
            state -> Math.abs(state.number("position_deg") - degrees) < 0.2);
  }

  @Override
  public String toString() {
    return "%s (%s, at %.1f degrees and %.1f rpm)"
        .formatted(name, servo.modelName(), degrees(), servo.shaftRpm());
  }

  private double travelInAWhile() {
    double before = degrees();
    bed.awaitPackets(PACKETS_AT_REST);
    return Math.abs(degrees() - before);
  }
}
