package dev.tendon.cli.client;

import dev.tendon.formats.json.Json;
import dev.tendon.terminal.Tables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "nodes",
    sortOptions = false,
    description = "List the nodes on a broker.",
    footer = {"", "Example:", "  tendon nodes --broker tcp://broker.example:1883"})
public final class NodesCommand extends PrintingCommand {
  // MQTT does not mark the last retained message, so a pause stands for it.
  private static final long FIRST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(1000);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  @Mixin BrokerOptions broker = new BrokerOptions();

  @Override
  protected int run() {
    Map<String, Map<String, BrokerMessage>> topicsByNode = new TreeMap<>();
    try (BrokerInbox connection = BrokerInbox.open(broker.settings(), "tendon/")) {
      connection.subscribe("+/status", "+/servos", "+/safety");
      long deadline = System.nanoTime() + FIRST_WAIT_NANOS;
      for (BrokerMessage message = connection.next(deadline);
          message != null;
          message = connection.next(deadline)) {
        String[] levels = message.topic().split("/", -1);
        if (topicsByNode.computeIfAbsent(levels[0], node -> new HashMap<>()).put(levels[1], message)
            == null) {
          deadline = System.nanoTime() + PAUSE_NANOS;
        }
      }
    }
    List<Object> rows = new ArrayList<>();
    topicsByNode.forEach((node, topics) -> row(node, topics).ifPresent(rows::add));
    if (json) {
      print(Json.text(rows));
    } else {
      print(rows.isEmpty() ? "There is no node on this broker." : Tables.of(rows));
    }
    return 0;
  }

  private static Optional<Object> row(String node, Map<String, BrokerMessage> topics) {

    Map<String, Object> status = topics.getOrDefault("status", BrokerMessage.NONE).object();
    if (!status.containsKey("state")) {
      return Optional.empty();
    }
    // What else an offline node has left behind no longer counts.
    boolean online = "online".equals(status.get("state"));
    Map<String, @Nullable Object> row = new LinkedHashMap<>();
    row.put("node", node);
    row.put("state", status.get("state"));
    row.put("version", status.get("version"));
    row.put(
        "servos",
        online && topics.getOrDefault("servos", BrokerMessage.NONE).data() instanceof List<?> servos
            ? servos.size()
            : null);
    row.put(
        "stopped",
        online ? topics.getOrDefault("safety", BrokerMessage.NONE).object().get("stopped") : null);
    return Optional.of(row);
  }
}
