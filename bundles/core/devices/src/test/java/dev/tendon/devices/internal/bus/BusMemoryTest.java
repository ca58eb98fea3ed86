package dev.tendon.devices.internal.bus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.ServoMemory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BusMemoryTest {
  /** As the first release wrote it. */
  private static final String VERSION_1 =
      "{\"ids\":[1,2,7],\"released\":true,\"process\":\"4242@2026-12-01T10:00:00Z\",\"address\":\"/dev/ttyUSB0\",\"baud\":1000000,\"configured_baud\":0}";

  @TempDir Path home;

  private BusMemory load(String content) throws IOException {
    Path file = Files.createDirectories(home.resolve("data/buses")).resolve("main.json");
    Files.writeString(file, content);
    return new BusMemoryStore(home, "main", new HashMap<>()).load();
  }

  @Test
  void aVersionOneFileOpensWhole() throws IOException {
    assertThat(load(VERSION_1))
        .isEqualTo(
            new BusMemory(false, "/dev/ttyUSB0", 0, 1_000_000, List.of(1, 2, 7), false, Map.of()));
  }

  @Test
  void aDamagedFileCostsOnlyASearch() throws IOException {
    assertThat(load(VERSION_1.substring(0, 30))).isEqualTo(BusMemory.EMPTY);
  }

  @Test
  void whatIsHandedOverComesBackWholeAndOnce() {
    ServoMemory servo =
        new ServoMemory(
            1020,
            true,
            true,
            new TurnCounter.Saved(-2, true, false, true),
            Map.of(Cap.SPEED, 22L, Cap.RAMP_TIME, 0L),
            Mode.CURRENT);
    BusMemory memory =
        new BusMemory(true, "port", 57_600, 1_000_000, List.of(3), true, Map.of(3, servo));
    Map<String, String> handover = new HashMap<>();
    new BusMemoryStore(home, "main", handover).handOver(memory);
    assertThat(new BusMemoryStore(home, "main", handover).load()).isEqualTo(memory);
    assertThat(new BusMemoryStore(home, "main", handover).load()).isEqualTo(BusMemory.EMPTY);
  }
}
