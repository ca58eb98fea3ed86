package dev.tendon.itests.safety;

import dev.tendon.itests.harness.Rig;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Gives each test class a {@link Testbed} with the embedded broker, tidied after every test. */
abstract class TestbedFixture {
  @RegisterExtension static final Rig rig = new Rig();
  static Testbed bed;

  @BeforeAll
  static void start() throws IOException {
    bed = new Testbed(rig);
  }

  @AfterEach
  void tidy() throws IOException {
    bed.tidy();
  }
}
