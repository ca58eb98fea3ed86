package dev.tendon.broker.internal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.activemq.artemis.api.core.QueueConfiguration;
import org.apache.activemq.artemis.core.server.plugin.ActiveMQServerQueuePlugin;

/**
 * Spares the bridge the echo of its own readings and responses. Artemis keeps messages in order
 * only within one subscription, so here the bridge subscribes to its node's whole tree.
 */
final class EchoFilter implements ActiveMQServerQueuePlugin {
  private static final Pattern BRIDGE_QUEUE =
      Pattern.compile("tendon-[0-9a-f]{12}-in\\.(tendon\\.[^.'%]+)\\.#");

  @Override
  public void beforeCreateQueue(QueueConfiguration queue) {
    Matcher bridge = BRIDGE_QUEUE.matcher(queue.getName().toString());
    if (bridge.matches()) {
      queue.setFilterString(
          """
          AMQAddress NOT LIKE 'NODE.bus.%.frame' AND AMQAddress NOT LIKE 'NODE.response.%'
          AND (AMQAddress NOT LIKE 'NODE.servo.%.state' OR AMQAddress LIKE '%.set.state')
          AND (AMQAddress NOT LIKE 'NODE.controller.%.state' OR AMQAddress LIKE '%.set.state')
          """
              .replace("NODE", bridge.group(1)));
    }
  }
}
