package dev.tendon.cli.doctor;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.ServoSetup;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Mode;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Identity;
import dev.tendon.cli.client.RemoteNode;
import dev.tendon.terminal.Tables;
import dev.tendon.text.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Examines the buses of a running node, by its topics and by reading registers. */
final class NodeSurvey {
  private static final Duration LISTENING = Duration.ofMillis(1200);
  private static final Duration HEALTH_PERIOD = Duration.ofSeconds(6);
  private static final String SPLIT = "cannot hear each other";
  private static final Pattern BUS_STATE = Pattern.compile("bus/([^/]+)/state");

  private final RemoteNode node;
  private final Catalog catalog;
  private final Progress progress;
  private Map<String, Map<String, Object>> topics;

  NodeSurvey(RemoteNode node, Catalog catalog, Progress progress) {
    this.node = node;
    this.progress = progress;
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

  /** {@code thorough} adds whole control tables and a capture. */
  Survey run(
      BusSettings settings, List<JointSettings> joints, boolean everyBaud, boolean thorough) {
    String bus = settings.name();
    Map<String, Object> state = state(bus);
    int baud = (int) number(state, "baud");
    String reason = state.get("reason") instanceof String text ? text : "";
    List<Finding> remarks = new ArrayList<>();
    remarks.add(
        Finding.ok(
            "port",
            "The running node has it, at "
                + Math.round(number(state, "rate_hz"))
                + " cycles a second"));
    List<Map<String, Object>> online = new ArrayList<>();
    Map<Integer, String> offline = new TreeMap<>();
    for (Map<String, Object> servo : node.servos()) {
      if (bus.equals(servo.get("bus")) && Boolean.TRUE.equals(servo.get("online"))) {
        online.add(servo);
      } else if (bus.equals(servo.get("bus"))) {
        offline.put(identity(servo).id(), String.valueOf(servo.get("name")));
      }
    }
    Survey.LineQuality line = line(online, number(state, "latency_ms"), reason.contains(SPLIT));
    Map<String, Object> evidence = thorough ? evidence(bus, online) : Map.of();
    List<Survey.Seen> servos = new ArrayList<>();
    online.forEach(servo -> servos.add(examine(servo, joints, bus, baud, thorough)));

    boolean anyMissing =
        !offline.isEmpty()
            || joints.stream()
                .anyMatch(joint -> servos.stream().noneMatch(servo -> servo.id() == joint.id()));
    if (baud != 0 && !settings.transport().equals("tcp")) {
      try {
        if (!everyBaud && !anyMissing) {
          requireNoLiveWheel(bus);
        }
        servos.addAll(StrayScan.run(node, catalog, bus, baud, everyBaud || anyMissing, progress));
      } catch (TendonException refused) {
        remarks.add(
            Finding.warning(
                "baud", "Servos at other baud rates were not looked for: " + refused.getMessage()));
      }
    }
    // With nobody online the node suspects the cable, which a stray that answers has cleared.
    if (!reason.isEmpty()
        && !(online.isEmpty() && !servos.isEmpty() && reason.startsWith("no servo answers"))) {
      remarks.add(
          reason.contains("ID clash")
              ? Finding.problem("ids", reason)
              : Finding.warning(reason.contains(SPLIT) ? "connectors" : "node", reason));
    }
    for (Map<String, Object> servo : online) {
      boolean declared =
          joints.stream()
              .anyMatch(
                  joint ->
                      joint.name().equals(servo.get("name"))
                          && !joint.setup().equals(ServoSetup.NONE));
      remarks.addAll(SetupFindings.of(servo, declared));
    }
    return new Survey(baud, servos, List.of(), offline, line, remarks, evidence);
  }

  /** A scan writes a stop to each wheel that has torque, which a mere check-up must not. */
  private void requireNoLiveWheel(String bus) {
    Map<String, Object> states =
        child(topics.getOrDefault("bus/" + bus + "/frame", Map.of()), "servos");
    for (String name : states.keySet()) {
      Map<String, Object> state = child(states, name);
      if (Boolean.TRUE.equals(state.get("torque"))
          && Stream.of(Mode.values())
              .anyMatch(mode -> !mode.holdsPosition() && mode.key().equals(state.get("mode")))) {
        throw new TendonException(
            ErrorCode.BUSY,
            name + " is a wheel with torque on; switch it off, or run 'tendon scan'");
      }
    }
  }

  /**
   * A node learns of two connectors from reads that fail. Those say nothing about the wiring, so
   * such a bus is judged by its next exchanges alone.
   */
  private Survey.LineQuality line(
      List<Map<String, Object>> servos, double latencyMs, boolean split) {
    long replies = total(servos, "replies");
    long failures = failures(servos);
    // The first totals may be from before the split.
    for (int look = 0; split && failures > 0 && look < 2; look++) {
      long repliesBefore = total(servos, "replies");
      long failuresBefore = failures(servos);
      long deadline = System.nanoTime() + HEALTH_PERIOD.toNanos();
      while (total(servos, "replies") == repliesBefore && System.nanoTime() - deadline < 0) {
        topics = node.listen(LISTENING.dividedBy(4));
      }
      topics = node.listen(LISTENING.dividedBy(4));
      replies = total(servos, "replies") - repliesBefore;
      failures = failures(servos) - failuresBefore;
    }
    return new Survey.LineQuality(replies + failures, failures, latencyMs, split ? 2 : 1);
  }

  // The bus's own counters would include each unanswered ping of the search for new servos.
  private long failures(List<Map<String, Object>> servos) {
    return total(servos, "timeouts") + total(servos, "corrupt_replies");
  }

  private long total(List<Map<String, Object>> servos, String key) {
    return servos.stream().mapToLong(servo -> (long) number(health(servo), key)).sum();
  }

  private Map<String, Object> health(Map<String, Object> servo) {
    return topics.getOrDefault("servo/" + servo.get("name") + "/health", Map.of());
  }

  private Map<String, Object> evidence(String bus, List<Map<String, Object>> servos) {
    Map<String, Object> timings = new LinkedHashMap<>();
    timings.put("rate_hz", number(state(bus), "rate_hz"));
    timings.put("counters", wholeNumbers(child(state(bus), "counters")));
    Map<String, Object> health = new LinkedHashMap<>();
    servos.forEach(
        servo -> health.put(String.valueOf(servo.get("name")), wholeNumbers(health(servo))));
    timings.put("health", health);
    return Map.of(
        "node_version",
        String.valueOf(topics.getOrDefault("status", Map.of()).get("version")),
        "timings",
        timings,
        "capture",
        ask("capture", Map.of("bus", bus)).getOrDefault("chunks", List.of()));
  }

  private Survey.Seen examine(
      Map<String, Object> servo,
      List<JointSettings> joints,
      String bus,
      int baud,
      boolean wholeTable) {
    String name = String.valueOf(servo.get("name"));
    Identity identity = identity(servo);
    Model model = catalog.find(identity.modelNumber(), identity.firmware()).orElse(null);
    List<String> registers =
        model == null
            ? List.of()
            : Stream.concat(
                    model.register(Role.RETURN_DELAY_TIME).stream(),
                    MechanismFindings.registers(joints, identity.id(), model).stream())
                .map(Register::name)
                .toList();
    Map<String, Object> answer =
        wholeTable
            ? ask("read", Map.of("servo", name))
            : registers.isEmpty()
                ? Map.of()
                : ask("read", Map.of("servo", name, "registers", registers));
    Map<String, Object> frame = topics.getOrDefault("bus/" + bus + "/frame", Map.of());
    Map<String, Object> state = child(child(frame, "servos"), name);
    String fault =
        state.get("errors") instanceof List<?> errors && !errors.isEmpty()
            ? Tables.cell(errors)
            : null;
    Map<String, Long> values = wholeNumbers(child(answer, name));
    // Twins that move agree only within one cycle.
    if (model != null && state.get("position_raw") instanceof Number position) {
      model
          .register(Role.PRESENT_POSITION)
          .ifPresent(register -> values.put(register.name(), position.longValue()));
    }
    return new Survey.Seen(identity, baud, model, fault, values);
  }

  /** The answer's data, or as much of it as came with an error. */
  private Map<String, Object> ask(String operation, Map<String, Object> arguments) {
    Object data;
    try {
      data = node.request(operation, arguments, (fraction, message) -> {});
    } catch (TendonException failed) {
      data = failed.data().orElse(null);
    }
    return data == null ? Map.of() : Values.object(data, "the answer");
  }

  static Identity identity(Map<String, Object> servo) {
    return new Identity(
        (int) number(servo, "id"),
        (int) number(servo, "model_number"),
        (int) number(servo, "firmware"));
  }

  private static Map<String, Long> wholeNumbers(Map<String, Object> object) {
    Map<String, Long> numbers = new LinkedHashMap<>();
    object.forEach(
        (key, value) -> {
          if (value instanceof Number number) {
            numbers.put(key, number.longValue());
          }
        });
    return numbers;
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
