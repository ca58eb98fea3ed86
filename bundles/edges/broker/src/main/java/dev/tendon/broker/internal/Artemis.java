package dev.tendon.broker.internal;

import dev.tendon.api.config.Login;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.api.core.TransportConfiguration;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.remoting.impl.netty.NettyAcceptorFactory;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.server.impl.ActiveMQServerImpl;
import org.apache.activemq.artemis.core.settings.impl.AddressFullMessagePolicy;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.jspecify.annotations.Nullable;

/** Sets Artemis up to serve MQTT alone, from memory. */
final class Artemis {
  static final String ACCEPTOR = "mqtt";

  private Artemis() {}

  static ActiveMQServer create(@Nullable Login login) {
    Configuration configuration =
        new ConfigurationImpl()
            .setName("tendon")
            .setPersistenceEnabled(false)
            .setJournalType(JournalType.NIO)
            .setJMXManagementEnabled(false)
            .setResolveProtocols(false)
            .setCriticalAnalyzer(false)
            .setMaxDiskUsage(-1)
            .setConfigurationFileRefreshPeriod(-1)
            .setScheduledThreadPoolMaxSize(1)
            // Each flooding client holds a thread for as long as it floods, and a stop needs one
            // too.
            .setThreadPoolMaxSize(-1)
            .setConnectionTtlCheckInterval(500)
            .setAddressQueueScanPeriod(-1)
            .setMqttSubscriptionPersistenceEnabled(false)
            .setSecurityEnabled(login != null)
            .setAuthenticationCacheSize(0)
            .setAuthorizationCacheSize(0)
            // Any topic is an address, so these get names that no client can know.
            .setManagementAddress(SimpleString.of("$" + UUID.randomUUID()))
            .setManagementNotificationAddress(SimpleString.of("$" + UUID.randomUUID()))
            .setClusterPassword(UUID.randomUUID().toString())
            .addAddressSetting("#", everyAddress())
            .addAcceptorConfiguration(acceptor());
    ActiveMQServer server = new ActiveMQServerImpl(configuration, new LoginCheck(login));
    server.addProtocolManagerFactory(new OrderlyMqtt());
    server.registerBrokerPlugin(new MemoryGuard(server));
    server.registerBrokerPlugin(new EchoFilter());
    return server;
  }

  // MemoryGuard does the bounding and tidying: Artemis would drop the newest message, for everyone.
  private static AddressSettings everyAddress() {
    return new AddressSettings()
        .setAddressFullMessagePolicy(AddressFullMessagePolicy.DROP)
        .setAutoDeleteQueues(false)
        .setDeadLetterAddress(SimpleString.of(""))
        .setExpiryAddress(SimpleString.of(""));
  }

  private static TransportConfiguration acceptor() {
    Map<String, Object> transport = new HashMap<>();
    transport.put("protocols", "MQTT");
    // This makes the acceptor open no port and wait to be handed connections.
    transport.put("httpUpgradeEnabled", true);
    transport.put("useEpoll", false);
    transport.put("useKQueue", false);
    transport.put("remotingThreads", 1);
    transport.put("quietPeriod", 0);
    Map<String, Object> mqtt = new HashMap<>();
    // The most that MQTT allows. The default drops a client that asked to be silent for over a
    // minute, and -1 drops one that asked for no keep-alive.
    mqtt.put("serverKeepAlive", 65_535);
    mqtt.put("defaultMqttSessionExpiryInterval", 3600);
    mqtt.put("defaultMaximumInFlightPublishMessages", 1024);
    mqtt.put("topicAliasMaximum", 64);
    return new TransportConfiguration(
        NettyAcceptorFactory.class.getName(), transport, ACCEPTOR, mqtt);
  }
}
