package dev.tendon.devices.internal;

import dev.tendon.api.config.JointSettings;
import dev.tendon.simulator.SimServo;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a home and a node of its own. */
abstract class NodeFixture {
  static final String H54 = "H54-200-S500-R";
  static final String PRO_A = "H54-200-S500-R(A)";
  static final String P = "PH54-200-S500-R";
  static final String XM = "XM430-W350";

  @TempDir Path home;
  TestNode node;

  TestNode prepare(String servos) {
    node = new TestNode(home, servos);
    return node;
  }

  /** Starts a node with one servo at ID 1. */
  SimServo startOne(String model) {
    return prepare("1=" + model).start().bus.servo(1);
  }

  SimServo sim(int id) {
    return node.bus.servo(id);
  }

  static JointSettings joint(
      String name, boolean reverse, double offset, double min, double max, double maxRpm) {
    return new JointSettings(name, "main", 1, reverse, offset, min, max, maxRpm, 7, 8);
  }

  @AfterEach
  void closeNode() {
    node.close();
  }
}
