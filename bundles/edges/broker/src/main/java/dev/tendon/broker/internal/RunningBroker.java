package dev.tendon.broker.internal;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.TimeUnit;
import org.apache.activemq.artemis.core.remoting.impl.netty.NettyAcceptor;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of the broker. It owns the listening socket, so that a gate precedes Artemis. */
final class RunningBroker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunningBroker.class);

  private final BrokerBinding endpoint;
  private final ActiveMQServer server;
  private final EventLoopGroup network =
      new NioEventLoopGroup(1, new DefaultThreadFactory("tendon-broker-network", true));

  private RunningBroker(BrokerBinding endpoint) {
    this.endpoint = endpoint;
    this.server = Artemis.create(endpoint.login());
  }

  static RunningBroker start(BrokerBinding endpoint) throws Exception {
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getByName(endpoint.bind()), endpoint.port());
    // Finds a busy port before paying for the start of Artemis.
    try (ServerSocket trial = new ServerSocket()) {
      trial.bind(address);
    }
    RunningBroker broker = new RunningBroker(endpoint);
    try {
      broker.server.start();
      broker.listen(address);
      return broker;
    } catch (Exception | LinkageError e) {
      broker.close();
      throw e;
    }
  }

  private void listen(InetSocketAddress address) throws InterruptedException {
    if (!server.isActive()) {
      throw new IllegalStateException("Artemis did not become active");
    }
    NettyAcceptor acceptor =
        (NettyAcceptor) server.getRemotingService().getAcceptor(Artemis.ACCEPTOR);
    var unused =
        new ServerBootstrap()
            .group(network)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            // One read for each client in turn, so that a stop waits for little of a flood.
            .childOption(
                ChannelOption.RCVBUF_ALLOCATOR,
                new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(1))
            .childOption(ChannelOption.ALLOCATOR, UnpooledByteBufAllocator.DEFAULT)
            .childOption(
                ChannelOption.WRITE_BUFFER_WATER_MARK,
                new WriteBufferWaterMark(64 << 10, 256 << 10))
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel client) {
                    client.pipeline().addLast(new PacketGate(), new ClientQueue());
                    acceptor.transfer(client);
                  }
                })
            .bind(address)
            .sync();
  }

  BrokerBinding endpoint() {
    return endpoint;
  }

  ActiveMQServer server() {
    return server;
  }

  @Override
  public void close() {
    try {
      server.stop();
    } catch (Exception e) {
      LOG.warn("The embedded MQTT broker did not stop cleanly", e);
    } finally {
      var unused = network.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }
  }
}
