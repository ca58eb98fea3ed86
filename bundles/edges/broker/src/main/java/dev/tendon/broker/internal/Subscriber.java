package dev.tendon.broker.internal;

import java.util.stream.Stream;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.core.server.ServerConsumer;
import org.apache.activemq.artemis.spi.core.protocol.RemotingConnection;

/** A client that reads a queue. A shared subscription's queue has several. */
record Subscriber(RemotingConnection connection, ServerConsumer consumer) {
  // Found by session, since a consumer that has just closed throws when asked for its connection.
  static Stream<Subscriber> of(Queue queue, ActiveMQServer server) {
    return server.getSessions().stream()
        .flatMap(
            session ->
                session.getServerConsumers().stream()
                    .filter(consumer -> consumer.getQueue().equals(queue))
                    .map(consumer -> new Subscriber(session.getRemotingConnection(), consumer)));
  }
}
