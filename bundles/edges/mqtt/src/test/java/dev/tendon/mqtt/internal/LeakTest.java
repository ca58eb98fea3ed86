package dev.tendon.mqtt.internal;

import static dev.tendon.mqtt.internal.Tools.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated
class LeakTest {
  @Test
  void fiftyBridgesLeaveNoThreadHoweverTheyEnd(@TempDir Path folder) throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Mosquitto broker = new Mosquitto(folder);
        Relay hangsUp = new Relay(broker.port);
        ServerSocket mute = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      List<StandInNode> nodes = new ArrayList<>();
      List<String> urls =
          List.of(broker.url(), hangsUp.url(), "tcp://127.0.0.1:" + mute.getLocalPort());
      for (int i = 0; i < 50; i++) {
        StandInNode node = new StandInNode();
        node.configure("node" + i, 20, List.of(), urls.get(i < 40 ? 0 : 1 + i % 2));
        nodes.add(node.start());
      }
      eventually(() -> assertThat(hangsUp.connections()).isGreaterThan(4));
      hangsUp.close();
      nodes.subList(0, 10).forEach(StandInNode::close);
      nodes.subList(10, 40).forEach(StandInNode::awaitOnline);
      nodes.forEach(StandInNode::close);

      eventually(
          () ->
              assertThat(Thread.getAllStackTraces().keySet())
                  .filteredOn(
                      thread ->
                          !before.contains(thread) && thread.getName().matches("MQTT.*|tendon.*"))
                  .isEmpty());
    }
  }
}
