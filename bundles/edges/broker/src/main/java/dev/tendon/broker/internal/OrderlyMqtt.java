package dev.tendon.broker.internal;

import io.netty.channel.ChannelId;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.activemq.artemis.api.core.BaseInterceptor;
import org.apache.activemq.artemis.core.filter.Filter;
import org.apache.activemq.artemis.core.filter.impl.FilterImpl;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTProtocolHandler;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTProtocolManager;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTProtocolManagerFactory;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTUtil;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.spi.core.protocol.ProtocolManager;
import org.apache.activemq.artemis.spi.core.protocol.RemotingConnection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Artemis's MQTT, taking one publish or subscribe at a time. Left to run side by side, a new
 * subscription can miss a retained message, or get the old one after the new. It also keeps an
 * unsubscribe from deadlocking with a delivery.
 */
final class OrderlyMqtt extends MQTTProtocolManagerFactory {
  private static final Logger LOG = LoggerFactory.getLogger(OrderlyMqtt.class);

  // Fair, so that a stop waits for one packet of a flood.
  private final Lock turn = new ReentrantLock(true);

  @Override
  @SuppressWarnings("rawtypes") // As Artemis declares it.
  public ProtocolManager createProtocolManager(
      ActiveMQServer server,
      Map<String, Object> parameters,
      List<BaseInterceptor> incoming,
      List<BaseInterceptor> outgoing)
      throws Exception {
    var manager =
        (MQTTProtocolManager) super.createProtocolManager(server, parameters, incoming, outgoing);
    Filter nothing = FilterImpl.createFilter("FALSE");
    // A proxy, since the manager's constructor is closed to subclasses.
    InvocationHandler withOwnHandler =
        (proxy, method, arguments) -> {
          try {
            Object result = method.invoke(manager, arguments);
            if (method.getName().equals("addChannelHandlers")) {
              var pipeline = (ChannelPipeline) arguments[0];
              pipeline.replace(
                  MQTTProtocolHandler.class,
                  "mqtt",
                  new Handler(server, manager, nothing, pipeline.channel().id()));
            }
            return result;
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          }
        };
    return (ProtocolManager)
        Proxy.newProxyInstance(
            ProtocolManager.class.getClassLoader(),
            new Class<?>[] {ProtocolManager.class},
            withOwnHandler);
  }

  private final class Handler extends MQTTProtocolHandler {
    private final ActiveMQServer server;
    private final Filter nothing;
    private final ChannelId client;

    Handler(ActiveMQServer server, MQTTProtocolManager manager, Filter nothing, ChannelId client) {
      super(server, manager);
      this.server = server;
      this.nothing = nothing;
      this.client = client;
    }

    @Override
    public void act(MqttMessage packet) {
      if (packet instanceof MqttUnsubscribeMessage unsubscribe) {
        unsubscribe.payload().topics().forEach(this::stopDelivering);
      }
      if (!(packet instanceof MqttPublishMessage || packet instanceof MqttSubscribeMessage)) {
        super.act(packet);
        return;
      }
      turn.lock();
      try {
        super.act(packet);
        if (packet instanceof MqttPublishMessage publish && packet.fixedHeader().isRetain()) {
          settleRetained(publish.variableHeader().topicName());
        }
      } finally {
        turn.unlock();
      }
    }

    // Artemis ends a subscription under a lock that a delivery at QoS 0 needs, and waits 30 s for
    // that delivery. This waits without the lock.
    private void stopDelivering(String filter) {
      RemotingConnection connection = server.getRemotingService().getConnection(client);
      if (connection == null || connection.getClientID() == null) {
        return;
      }
      Queue queue;
      try {
        queue =
            server.locateQueue(
                MQTTUtil.getCoreQueueFromMqttTopic(
                    filter,
                    connection.getClientID(),
                    server.getConfiguration().getWildcardConfiguration()));
      } catch (IndexOutOfBoundsException malformedShare) {
        // Nobody can have subscribed to it.
        return;
      }
      if (queue != null) {
        Subscriber.of(queue, server)
            .filter(subscriber -> subscriber.connection().equals(connection))
            .forEach(own -> own.consumer().setStarted(false));
      }
    }

    // A subscription sees a message only once its queue has taken it in, which any search forces.
    private void settleRetained(String topic) {
      Queue retained =
          server.locateQueue(
              MQTTUtil.getCoreRetainAddressFromMqttTopic(
                  topic, server.getConfiguration().getWildcardConfiguration()));
      try {
        if (retained != null) {
          retained.deleteMatchingReferences(nothing);
        }
      } catch (Exception e) {
        LOG.debug("The retained message on {} went away meanwhile", topic, e);
      }
    }
  }
}
