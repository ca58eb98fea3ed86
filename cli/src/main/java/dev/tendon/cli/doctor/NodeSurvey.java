package dev.tendon.cli.doctor;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Role;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Examines the buses of a running node, by its topics and by reading registers. */
final class NodeSurvey {
  private static final Duration LISTENING = Duration.ofMillis(1200);
  private static final Pattern BUS_STATE = Pattern.compile("bus/([^/]+)/state");

  private final RemoteNode node;
  private final Catalog catalog;
  private final Map<String, Map<String, Object>> topics;

  NodeSurvey(RemoteNode node, Catalog catalog) {
    this.node = node;
    this.catalog = catalog;
    node.requireOnline();
    node.subscribe("bus/+/state", "bus/+/frame", "servo/+/health");
    topics = node.listen(LISTENING);
  }

  List<String> buses() {
    return topics.keySet().stream()
        .map(BUS_STATE::matcher)
        .filter(Matcher::matches)
        .map(matcher -> matcher.group(1))
        .filter(bus -> !state(bus).isEmpty())
        .sorted()
        .toList();
  }

  boolean connected(String bus) {
    return "connected".equals(state(bus).get("state"));
  }

  Finding whyNotConnected(String bus) {
    return "released".equals(state(bus).get("state"))
        ? Finding.warning(
            "port", "The node has released the port; 'tendon call resume' takes it back")
        : Finding.problem("port", String.valueOf(state(bus).get("reason")));
  }

  Survey run(String bus) {
    Map<String, Object> state = state(bus);
    int baud = (int) number(state, "baud");
    List<Finding> remarks = new ArrayList<>();
    remarks.add(
        Finding.ok(
            "port",
            "The running node has it, at "
                + Math.round(number(state, "rate_hz"))
                + " cycles a second"));
    if (state.get("reason") instanceof String reason) {
      remarks.add(
          reason.contains("ID clash")
              ? Finding.problem("ids", reason)
              : Finding.warning("node", reason));
    }
    List<Survey.Seen> servos = new ArrayList<>();
    long replies = 0;
    long failures = 0;
    for (Map<String, Object> servo : node.servos()) {
      if (!bus.equals(servo.get("bus"))) {
        continue;
      }
      if (Boolean.TRUE.equals(servo.get("online"))) {
        servos.add(examine(servo, bus, baud));
        // The bus's own counters would include each unanswered ping of the search for new servos.
        Map<String, Object> health =
            topics.getOrDefault("servo/" + servo.get("name") + "/health", Map.of());
        replies += (long) number(health, "replies");
        failures += (long) (number(health, "timeouts") + number(health, "corrupt_replies"));
      } else {
        remarks.add(
            Finding.problem(
                "servos",
                servo.get("name")
                    + " has gone offline; check its cable and power, and that no other servo has its ID"));
      }
    }

    return new Survey(
        baud,
        servos,
        List.of(),
        replies + failures,
        failures,
        number(state, "latency_ms"),
        remarks);
  }

  private Survey.Seen examine(Map<String, Object> servo, String bus, int baud) {
    String name = String.valueOf(servo.get("name"));
    int modelNumber = (int) number(servo, "model_number");
    Model model = catalog.find(modelNumber, (int) number(servo, "firmware")).orElse(null);
    Long delayUs =
        Optional.ofNullable(model)
            .flatMap(known -> known.register(Role.RETURN_DELAY_TIME))
            .flatMap(delay -> read(name, delay.name()))
            .map(raw -> 2 * raw)
            .orElse(null);
    Map<String, Object> frame = topics.getOrDefault("bus/" + bus + "/frame", Map.of());
    String fault =
        child(child(frame, "servos"), name).get("errors") instanceof List<?> errors
                && !errors.isEmpty()
            ? Tables.cell(errors)
            : null;
    return new Survey.Seen((int) number(servo, "id"), baud, modelNumber, model, delayUs, fault);
  }

  private Optional<Long> read(String servo, String register) {
    try {
      Object data =
          node.request(
              "read",
              Map.of("servo", servo, "registers", List.of(register)),
              (fraction, message) -> {});
      return Optional.of((long) number(child(Values.object(data, "the answer"), servo), register));
    } catch (TendonException unreadable) {
      return Optional.empty();
    }
  }

  private Map<String, Object> state(String bus) {
    return topics.getOrDefault("bus/" + bus + "/state", Map.of());
  }

  private static Map<String, Object> child(Map<String, Object> parent, String key) {
    return Values.object(parent.getOrDefault(key, Map.of()), key);
  }

  private static double number(Map<String, Object> object, String key) {
    return object.get(key) instanceof Number number ? number.doubleValue() : 0;
  }
}
