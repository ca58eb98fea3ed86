package dev.tendon.itests.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Probe;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tools;
import dev.tendon.simulator.Journal;
import dev.tendon.simulator.SimBus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every published model on one bus. What is expected comes from the published figures alone. */
class AllModelsIT {
  @RegisterExtension static final Rig rig = new Rig();

  private record Published(int id, String name, int number, String layout, int pulses) {
    String servo() {
      return "main-" + id;
    }

    double quarterTurnRaw() {
      return (layout.startsWith("x") ? 2048 : 0) + pulses / 4.0;
    }

    int goalAddress() {
      return layout.equals("pro") ? 596 : layout.startsWith("x") ? 116 : 564;
    }
  }

  @Test
  void eachIsFoundSwitchedOnSentAQuarterTurnAndReadBack() throws IOException {
    List<Published> models = published();
    assertThat(models).hasSize(43);
    SimBus bus =
        rig.bus(
            models.stream()
                .map(model -> model.id() + "=" + model.name())
                .collect(Collectors.joining(",")));
    bus.setBaud(1_000_000);
    Probe mqtt =
        rig.node()
            .run("--serial", rig.pty(bus).address(), "--baud", "1000000", "--publish-rate", "5")
            .mqtt();
    mqtt.awaitOnline(models.stream().map(Published::servo).toArray(String[]::new));
    Message servos = mqtt.await("servos", list -> list.at("42") != null);
    Journal journal = bus.journal();

    String commands =
        models.stream()
            .map(model -> "\"" + model.servo() + "\": {\"torque\": true, \"position_deg\": 90}")
            .collect(Collectors.joining(","));
    mqtt.exchange("set", "response/set", "{\"servos\": {" + commands + "}}").ok();

    for (Published model : models) {
      assertThat(servos.string(model.id() - 1 + "/model")).isEqualTo(model.name());
      assertThat(servos.number(model.id() - 1 + "/model_number")).isEqualTo(model.number());
      Message state =
          mqtt.await(
              "servo/" + model.servo() + "/state",
              each -> Math.abs(each.number("position_raw") - model.quarterTurnRaw()) <= 0.5);
      assertThat(state.number("position_deg")).as(model.name()).isCloseTo(90, within(0.002));
      assertThat(state.at("torque")).as(model.name()).isEqualTo(true);
      assertThat(goalRaw(mqtt, model))
          .as(model.name())
          .isCloseTo(model.quarterTurnRaw(), within(0.5));
    }
    assertThat(journal.refusals()).isEmpty();
  }

  private static double goalRaw(Probe mqtt, Published model) {
    Message goal =
        mqtt.request(
                "read_bytes",
                "{\"servo\": \"%s\", \"address\": %d, \"length\": 4}"
                    .formatted(model.servo(), model.goalAddress()))
            .ok();
    return IntStream.range(0, 4)
        .mapToDouble(i -> Math.scalb(goal.number("data/bytes/" + i), 8 * i))
        .sum();
  }

  private static List<Published> published() throws IOException {
    Path table = Path.of(System.getProperty("tendon.reference", ""), "models.csv");
    Tools.assume(Files.exists(table), "the published figures are not at " + table);
    List<String> lines = Files.readAllLines(table);
    assertThat(lines.get(0)).startsWith("name,model_number,layout,watts,pulses_per_rev,");
    List<Published> models = new ArrayList<>();
    for (int id = 1; id < lines.size(); id++) {
      String[] cells = lines.get(id).split(",", -1);
      models.add(
          new Published(
              id, cells[0], Integer.parseInt(cells[1]), cells[2], Integer.parseInt(cells[4])));
    }
    return models;
  }
}
