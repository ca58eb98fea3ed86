package dev.tendon.cli.bench;

import dev.tendon.cli.Main;
import dev.tendon.formats.json.Json;
import dev.tendon.terminal.Tables;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The figures of one run, for scripts or for people. */
final class Report {
  private final Map<String, Object> setup = new LinkedHashMap<>();
  private final Map<String, Map<String, Object>> phases = new LinkedHashMap<>();
  private final List<Map<String, Object>> peers = new ArrayList<>();

  Report(Options options, List<MeasuredServo> servos) {
    setup.put("version", Main.version());
    setup.put("java", Runtime.version().toString());
    setup.put("system", System.getProperty("os.name") + " " + System.getProperty("os.arch"));
    setup.put("cores", Runtime.getRuntime().availableProcessors());
    setup.put(
        "port",
        Objects.requireNonNullElse(
            options.serial, Objects.requireNonNullElse(options.tcp, "simulated")));
    setup.put("buses", options.buses);
    setup.put("servos", servos.size());
    setup.put("models", servos.stream().map(MeasuredServo::model).distinct().toList());
    setup.put("baud", servos.get(0).baud());
    setup.put("rate", options.rate);
    setup.put("publish_rate", options.publishRate);
    setup.put("broker", Objects.requireNonNullElse(options.broker, "embedded"));
    setup.put("warm_up_s", options.warmUp);
    setup.put("seconds", options.seconds);
  }

  static BigDecimal round(double value, int decimals) {
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
  }

  void addPhase(String name, Map<String, Object> figures) {
    phases.put(name, figures);
  }

  void addPeer(Map<String, Object> figures) {
    peers.add(figures);
  }

  String json() {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("setup", setup);
    all.put("phases", phases);
    all.put("peers", peers);
    return Json.text(all);
  }

  /** A row for each figure and a column for each phase. */
  String table() {
    Map<String, Object> columns = new LinkedHashMap<>();
    phases.forEach((name, figures) -> columns.put(name, flat(figures)));
    return setup.entrySet().stream()
            .map(entry -> entry.getKey() + "=" + Tables.cell(entry.getValue()))
            .collect(Collectors.joining(" "))
        + "\n\n"
        + Tables.registers(columns)
        + (peers.isEmpty() ? "" : "\n\n" + Tables.of(peers));
  }

  private static Map<String, Object> flat(Map<String, Object> figures) {
    Map<String, Object> flat = new LinkedHashMap<>();
    figures.forEach(
        (name, figure) -> {
          if (figure instanceof Map<?, ?> percentiles) {
            percentiles.forEach((percentile, value) -> flat.put(name + " " + percentile, value));
          } else {
            flat.put(name, figure);
          }
        });
    return flat;
  }
}
