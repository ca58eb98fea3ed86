package dev.tendon.itests.fleet;

import dev.tendon.itests.harness.Message;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Server;
import dev.tendon.itests.harness.Tap;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import dev.tendon.itests.harness.Waits;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttException;

/** Three NATS servers on loopback that serve MQTT as one cluster. */
final class NatsCluster {
  private static final String CONFIGURATION =
      """
      server_name: member%d
      listen: 127.0.0.1:%d
      http: 127.0.0.1:%d
      jetstream {store_dir: "%s", max_memory_store: 64MB, max_file_store: 256MB}
      cluster {name: fleet, listen: 127.0.0.1:%d, routes: [%s]}
      mqtt {listen: 127.0.0.1:%d}
      """;

  private final List<Server> members = new ArrayList<>();
  private final List<Integer> monitors = ports();

  NatsCluster(Rig rig) throws IOException {
    String nats = Tools.require("nats-server");
    List<Integer> routePorts = ports();
    String routes =
        routePorts.stream()
            .map(port -> "nats://127.0.0.1:" + port)
            .collect(Collectors.joining(","));
    for (int i = 0; i < routePorts.size(); i++) {
      Path folder = rig.folder();
      int port = Tendon.freePort();
      String text =
          CONFIGURATION.formatted(
              i, Tendon.freePort(), monitors.get(i), folder, routePorts.get(i), routes, port);
      members.add(
          rig.server(
              port, nats, "-c", Files.writeString(folder.resolve("nats.conf"), text).toString()));
    }
    // A client that comes before every member has joined finds too few for its streams.
    Waits.until(
        () -> "the cluster to form",
        () -> monitors.stream().anyMatch(NatsCluster::leadsBothOthers));
    // A member sets MQTT up for its first client, which it cannot do once another is down.
    for (Server member : members) {
      Waits.until(() -> "MQTT on " + member, () -> accepts(member));
    }
  }

  /**
   * The members, starting with the one that leads the fewest of MQTT's streams: losing a leader
   * holds the cluster up for an election.
   */
  List<Server> members() {
    List<String> leaders = new ArrayList<>();
    Message report = report(monitors.get(0));
    for (int stream = 0; stream < 3; stream++) {
      leaders.add(report.string("account_details/0/stream_detail/" + stream + "/cluster/leader"));
    }
    return members.stream()
        .sorted(
            Comparator.comparingInt(
                member -> Collections.frequency(leaders, "member" + members.indexOf(member))))
        .toList();
  }

  private static boolean leadsBothOthers(int monitor) {
    Message report = report(monitor);
    return Stream.of(0, 1)
        .allMatch(
            other -> report.string("meta_cluster/replicas/" + other + "/current").equals("true"));
  }

  private static Message report(int monitor) {
    try (InputStream in =
        URI.create("http://127.0.0.1:" + monitor + "/jsz?streams=true").toURL().openStream()) {
      return new Message("jsz", new String(in.readAllBytes(), StandardCharsets.UTF_8), false);
    } catch (IOException notYet) {
      return new Message("jsz", "{}", false);
    }
  }

  private static boolean accepts(Server member) {
    try {
      new Tap(member.url(), "nothing", null).close();
      return true;
    } catch (MqttException notYet) {
      return false;
    }
  }

  private static List<Integer> ports() {
    return Stream.generate(Tendon::freePort).limit(3).toList();
  }
}
