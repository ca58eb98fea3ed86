package dev.tendon.web.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.LineTap;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.api.wire.Identity;
import dev.tendon.web.internal.Stub;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The packets are those of ROBOTIS's Protocol 2.0 manual, or follow from its rules. */
class MonitorTest {
  private static final String READ = ">01 07 00 02 63 02 04 00 1B F9";

  private final AtomicReference<LineTap> tap = new AtomicReference<>();
  private final Monitor monitor = new Monitor();
  private final Bus bus =
      Stub.of(
          Bus.class,
          Map.of(
              "name",
              "main",
              "tap",
              Stub.by(
                  given -> {
                    tap.set((LineTap) given);
                    return (AutoCloseable) () -> tap.set(null);
                  })));
  private Robot robot;

  @AfterEach
  void close() {
    monitor.close();
  }

  @Test
  void namesTheRegistersOfAPro() {
    open("H54-200-S500-R");
    send(
        ">01 09 00 03 54 02 60 79 FE FF 5B 89",
        "<01 04 00 55 06 B5 0C",
        READ,
        "<01 09 00 55 00 FF FF FD FD FF DA 9E",
        READ,
        "<01 08 00 55 80 A6 00 00 00 8F 7C",
        ">01 09 00 03 33 02 FF FF FD FD 76 ED");
    assertThat(shown(true))
        .containsExactly(
            "Write ID 1: goal_position = -100000",
            "Status ID 1: data limit error",
            "Read ID 1: present_position",
            "Status ID 1: present_position = -131073",
            "Read ID 1: present_position",
            "Status ID 1: present_position = 166 (hardware alert)",
            "Write ID 1: led_red = 255, led_green = 255, led_blue = 253");
    assertThat(shown(false)).hasSize(3).noneMatch(line -> line.contains("present_position"));
  }

  @Test
  void takesGroupPacketsApart() {
    open("XM430-W210");
    send(
        ">FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87",
        ">FE 10 00 93 01 20 00 02 00 A0 00 02 1F 00 01 00 50 B7 68",
        ">FE 0A 00 8A 84 00 04 00 03 07 04 20 F2",
        "<FE 19 00 55 00 03 A6 00 00 00 84 08 00 07 1F 08 00 00 16 CA 00 04 FF 03 00 00 D1 9E",
        ">FE 03 00 01 31 42",
        "<01 07 00 55 00 06 04 26 65 5D");
    assertThat(shown(true))
        .containsExactly(
            "Sync Write ID 1: goal_position = 150; ID 2: goal_position = 170",
            "Bulk Write ID 1: max_voltage_limit = 160; ID 2: temperature_limit = 80",
            "Fast Sync Read ID 3: present_position; ID 7: 4 bytes at 132; ID 4: present_position",
            "Status ID 3: present_position = 166; ID 7: 1F 08 00 00 at 132; ID 4: present_position = 1023",
            "Ping all",
            "Status ID 1: model number 1030, firmware 38");
  }

  @Test
  void showsAFaultyLineAsItIs() {
    open("H54-200-S500-R");
    send(READ, READ.replace('>', '<'), "<01 08 00 55 00 A7 00 00 00 8C C0", "<01 08 00 55", READ);
    tap.get().bytes(false, new byte[] {1, -1, -1}, 0, 3);
    send("<01 08 00 55 00 A6 00 00 00 8C C0");
    assertThat(shown(true))
        .extracting(line -> line.split(" ", 2)[0])
        .containsExactly("Read", "Echo", "Corrupt", "Noise", "Read", "Noise", "Status");
  }

  @Test
  void dropsWhatComesTooFastAndLetsGoWhenNobodyAsks() {
    open("H54-200-S500-R");
    byte[] packet = bytes(READ);
    for (int i = 0; i < 8200; i++) {
      tap.get().bytes(true, packet, 0, packet.length);
    }
    assertThat(monitor.packets(robot, Map.of("bus", "main")))
        .extracting("dropped_bytes")
        .isEqualTo(8L * packet.length);
    assertThat(shown(true)).hasSize(200);
    await().atMost(Duration.ofSeconds(20)).until(() -> tap.get() == null);
  }

  private void open(String name) {
    Optional<Model> model = Optional.of(Stub.model(name));
    List<Servo> servos =
        IntStream.rangeClosed(1, 4)
            .mapToObj(
                id ->
                    Stub.of(
                        Servo.class,
                        Map.of("bus", "main", "model", model, "identity", new Identity(id, 0, 0))))
            .toList();
    robot = Stub.of(Robot.class, Map.of("bus", bus, "servos", servos));
    assertThat(tap.get()).isNull();
    assertThat(shown(true)).isEmpty();
  }

  /**
   * Each packet lacks its first four bytes, and starts with its direction. It goes byte by byte.
   */
  private void send(String... packets) {
    for (String packet : packets) {
      byte[] bytes = bytes(packet);
      for (int i = 0; i < bytes.length; i++) {
        tap.get().bytes(packet.startsWith(">"), bytes, i, 1);
      }
    }
  }

  private static byte[] bytes(String packet) {
    return HexFormat.ofDelimiter(" ").parseHex("FF FF FD 00 " + packet.substring(1));
  }

  private List<String> shown(boolean routine) {
    Map<?, ?> answer =
        (Map<?, ?>) monitor.packets(robot, Map.of("bus", "main", "routine", routine));
    return ((List<?>) answer.get("packets"))
        .stream()
            .map(packet -> (Map<?, ?>) packet)
            .map(packet -> packet.get("kind") + " " + packet.get("text"))
            .toList();
  }
}
