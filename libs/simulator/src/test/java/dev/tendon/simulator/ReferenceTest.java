package dev.tendon.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Every published packet, and every published model, through the simulator. */
class ReferenceTest {
  private final Map<String, String> packets = new HashMap<>();
  private final Set<String> used = new HashSet<>();

  private static List<Map<String, String>> rows(String file, String separator) throws IOException {
    Path path = Path.of(System.getProperty("tendon.reference", "reference"), file);
    assumeTrue(Files.exists(path) || System.getenv("CI") != null, "the reference files are absent");
    List<String> lines = Files.readAllLines(path);
    String[] keys = lines.get(0).split(separator, -1);
    return lines.stream()
        .skip(1)
        .map(line -> line.split(separator, keys.length))
        .map(
            cells ->
                IntStream.range(0, cells.length)
                    .boxed()
                    .collect(Collectors.toMap(i -> keys[i], i -> cells[i])))
        .toList();
  }

  private String hex(String name) {
    used.add(name);
    return Objects.requireNonNull(packets.get(name), name);
  }

  private void expect(Host host, String request, String... replies) {
    assertThat(host.exchange(Host.HEX.parseHex(hex(request))))
        .as(request)
        .isEqualTo(Stream.of(replies).map(this::hex).collect(Collectors.joining(" ")));
  }

  @Test
  void exchangesEveryPublishedPacket() throws IOException {
    rows("packets.tsv", "\t").forEach(row -> packets.put(row.get("name"), row.get("hex")));
    plainInstructions();
    groupInstructions();
    fastReads();
    stuffingAndErrors();
    assertThat(used).containsExactlyInAnyOrderElementsOf(packets.keySet());
  }

  private void plainInstructions() {
    Host old = new Host("2=XM430-W210@38,1=XM430-W210@38");
    expect(old, "ping", "ping_status");
    expect(old, "broadcast_ping", "broadcast_ping_status_1", "broadcast_ping_status_2");
    assertThat(old.exchange(Host.HEX.parseHex(hex("derived_crc_example"))))
        .isEqualTo(Host.status(1, 0, 6, 4));

    Host host = new Host("1=XM430-W210");
    host.bus.setBootTime(Duration.ZERO);
    host.servo.poke("present_position", 166);
    expect(host, "read", "read_status");
    expect(host, "write", "write_status");
    assertThat(host.servo.get("goal_position")).isEqualTo(512);
    expect(host, "reg_write", "reg_write_status");
    assertThat(host.servo.get("goal_velocity")).isZero();
    expect(host, "action", "action_status");
    assertThat(host.servo.get("goal_velocity")).isEqualTo(200);
    for (String name :
        List.of("factory_reset", "reboot", "clear", "backup_store", "backup_restore")) {
      expect(host, name, name + "_status");
    }
    host.servo.raise(HardwareFault.OVERLOAD);
    expect(host, "read", "derived_alert_with_data");
  }

  private void groupInstructions() {
    Host host = new Host("1-2=XM430-W210");
    SimServo second = host.bus.servo(2);
    host.servo.poke("present_position", 166);
    host.servo.setVoltage(11.9);
    second.poke("present_position", 2079);
    second.setTemperature(36);
    expect(host, "sync_read", "sync_read_status_1", "sync_read_status_2");
    expect(host, "bulk_read", "bulk_read_status_1", "bulk_read_status_2");
    Journal journal = host.bus.journal();
    expect(host, "sync_write");
    expect(host, "bulk_write");
    assertThat(journal.writes())
        .containsExactly(
            new Journal.Write(0, 1, "goal_position", 150),
                new Journal.Write(0, 2, "goal_position", 170),
            new Journal.Write(0, 1, "max_voltage_limit", 160),
                new Journal.Write(0, 2, "temperature_limit", 80));
  }

  private void fastReads() {
    Host host = new Host("1-7=XM430-W210");
    Map.of(1, -131_073, 2, 166, 3, 166, 7, 2079, 4, 1023)
        .forEach((id, position) -> host.bus.servo(id).poke("present_position", position));
    host.bus.servo(7).poke("present_pwm", 421);
    host.bus.servo(4).setTemperature(31);
    expect(host, "fast_sync_read", "fast_sync_read_status");
    expect(host, "fast_bulk_read", "fast_bulk_read_status");
    assertThat(host.send(0xFE, 0x8A, 132, 0, 4, 0, 1, 2))
        .isEqualTo(hex("derived_fast_sync_unstuffed"));
  }

  private void stuffingAndErrors() {
    Host host = new Host("1=H54-200-S500-R@0");
    expect(host, "ping", "derived_pro_ping_status");
    expect(host, "derived_pro_torque_on", "write_status");
    expect(host, "derived_pro_goal_negative", "write_status");
    assertThat(host.servo.get("goal_position")).isEqualTo(-100_000);
    expect(host, "derived_stuffed_write", "write_status");
    host.pass(5000);
    expect(host, "derived_pro_read_position", "derived_stuffed_status");
    expect(host, "derived_stuffed_at_end", "write_status");
    assertThat(host.read(563, 3) & 0xFFFFFF).isEqualTo(0xFDFFFF);
    assertThat(host.send(1, 0x03, 7, 0, 2)).isEqualTo(hex("derived_access_error"));
    assertThat(host.send(1, 0x03, Host.span(596, 4, 250_962)))
        .isEqualTo(hex("derived_limit_error"));
    Map.of(
            "derived_stuffed_then_fd",
            new int[] {255, 255, 253, 253},
            "derived_stuffed_twice",
            new int[] {255, 255, 253, 255, 255, 255, 253, 255},
            "derived_stuffed_then_near_miss",
            new int[] {255, 255, 253, 0, 0, 255, 253, 253})
        .forEach(
            (name, data) -> {
              host.send(
                  1, 0x03, IntStream.concat(IntStream.of(0x7A, 2), IntStream.of(data)).toArray());
              assertThat(host.send(1, 0x02, 0x7A, 2, data.length, 0)).isEqualTo(hex(name));
            });
  }

  @Test
  void everyModelAnswersAndMakesAQuarterTurn() throws IOException {
    List<Map<String, String>> models = rows("models.csv", ",");
    assertThat(models).hasSize(43);
    for (Map<String, String> model : models) {
      Map<String, Integer> at = new HashMap<>();
      rows("control-tables/" + model.get("layout") + ".csv", ",").stream()
          .filter(row -> row.get("address").matches("\\d+"))
          .forEach(row -> at.put(row.get("name"), Integer.valueOf(row.get("address"))));
      Host host = new Host("1=" + model.get("name"));
      int number = Integer.parseInt(model.get("model_number"));
      int goal =
          (model.get("layout").startsWith("x") ? 2048 : 0)
              + Integer.parseInt(model.get("pulses_per_rev")) / 4;

      assertThat(host.send(1, 0x01)).isEqualTo(Host.status(1, 0, number & 0xFF, number >> 8, 53));
      host.set(at.get("torque_enable"), 1, 1, at.get("goal_position"), 4, goal);
      host.pass(2000);

      assertThat(host.read(at.get("present_position"), 4)).as(model.get("name")).isEqualTo(goal);
      assertThat(host.servo.shaftDegrees()).isBetween(89.99, 90.01);
      assertThat(host.read(at.get("hardware_error_status"), 1)).isZero();
      assertThat(
              host.write(
                  at.get("goal_position"), 4, Long.parseLong(model.get("max_position_limit")) + 1))
          .isEqualTo(6);
    }
  }
}
