package dev.tendon.transport.tcp.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.osgi.service.component.annotations.Component;

/** Connects to serial servers, each within a bounded time. */
@Component
public final class TcpTransport implements Transport {
  private static final int LOOKUP_MILLIS = 1000;
  private static final int CONNECT_MILLIS = 1200;
  private static final int MAX_ADDRESSES = 4;

  /** Finds a host's addresses. */
  interface Resolver {
    InetAddress[] resolve(String host) throws IOException;
  }

  private final Resolver resolver;

  /** Look-ups that have outlasted an open. The next open waits for the same one. */
  private final Map<String, FutureTask<InetAddress[]>> lookups = new ConcurrentHashMap<>();

  public TcpTransport() {
    this(InetAddress::getAllByName);
  }

  TcpTransport(Resolver resolver) {
    this.resolver = resolver;
  }

  @Override
  public String scheme() {
    return "tcp";
  }

  @Override
  public Link open(String address, int baud) throws IOException {
    TcpAddress endpoint = TcpAddress.parse(address);
    InetAddress[] candidates = lookUp(endpoint);
    int tries = Math.min(candidates.length, MAX_ADDRESSES);
    for (int i = 0; ; i++) {
      try {
        return connect(endpoint, candidates[i], CONNECT_MILLIS / tries);
      } catch (IOException e) {
        if (i == tries - 1) {
          String cause = e instanceof SocketTimeoutException ? "no answer" : TcpLink.reason(e);
          throw new IOException(
              "Cannot connect to serial server %s (%s); check that it is on, and its host and port"
                  .formatted(endpoint, cause),
              e);
        }
      }
    }
  }

  private static Link connect(TcpAddress endpoint, InetAddress host, int millis)
      throws IOException {
    SocketChannel channel = SocketChannel.open();
    try {
      channel.socket().connect(new InetSocketAddress(host, endpoint.port()), millis);
      return new TcpLink(endpoint, channel);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  // The system's resolver takes no timeout and cannot be interrupted, so it gets its own thread.
  private InetAddress[] lookUp(TcpAddress endpoint) throws IOException {
    String host = endpoint.host();
    FutureTask<InetAddress[]> lookup = lookups.computeIfAbsent(host, this::startLookup);
    try {
      return lookup.get(LOOKUP_MILLIS, TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new IOException(
          "Cannot find the host of serial server %s; check its name, or give its IP address"
              .formatted(endpoint),
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while looking up " + host);
    } finally {
      if (lookup.isDone()) {
        lookups.remove(host, lookup);
      }
    }
  }

  private FutureTask<InetAddress[]> startLookup(String host) {
    FutureTask<InetAddress[]> lookup = new FutureTask<>(() -> resolver.resolve(host));
    Thread thread = new Thread(lookup, "tendon-lookup-" + host);
    thread.setDaemon(true);
    thread.start();
    return lookup;
  }
}
