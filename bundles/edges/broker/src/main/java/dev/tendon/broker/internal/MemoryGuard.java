package dev.tendon.broker.internal;

import dev.tendon.text.Text;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.apache.activemq.artemis.api.core.Message;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.postoffice.QueueBinding;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTUtil;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.core.server.ServerSession;
import org.apache.activemq.artemis.core.server.plugin.ActiveMQServerMessagePlugin;
import org.apache.activemq.artemis.core.transaction.Transaction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds what the broker holds. Whoever holds most loses it, so that a slow subscriber harms nobody
 * else. It works on the publishers' threads, which therefore cannot outrun it.
 */
final class MemoryGuard implements ActiveMQServerMessagePlugin {
  static final long MAX_HELD_BYTES = 24 << 20;
  static final int MAX_IDLE_ADDRESSES = 2000;

  private static final Logger LOG = LoggerFactory.getLogger(MemoryGuard.class);
  private static final long CHECK_EVERY_BYTES = 1 << 20;
  private static final int MESSAGE_OVERHEAD_BYTES = 1024;
  private static final int QUEUE_OVERHEAD_BYTES = 8192;
  private static final Pattern STOP_QUEUE =
      Pattern.compile("tendon-[0-9a-f]{12}-stp\\..*\\.request\\.stop");
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final ActiveMQServer server;
  private final AtomicLong uncheckedBytes = new AtomicLong();
  private long nextWarning = System.nanoTime();

  MemoryGuard(ActiveMQServer server) {
    this.server = server;
  }

  @Override
  public void beforeSend(
      ServerSession session,
      Transaction tx,
      Message message,
      boolean direct,
      boolean noAutoCreate) {
    if (uncheckedBytes.addAndGet(message.getEncodeSize() + MESSAGE_OVERHEAD_BYTES)
        > CHECK_EVERY_BYTES) {
      uncheckedBytes.set(0);
      check(message.getAddressSimpleString());
    }
  }

  private synchronized void check(SimpleString inUse) {
    List<Holder> holders =
        server
            .getPostOffice()
            .getAllBindings()
            .filter(QueueBinding.class::isInstance)
            .map(binding -> Holder.of(((QueueBinding) binding).getQueue()))
            .sorted(Comparator.comparingLong(Holder::bytes).reversed())
            .toList();
    long held = holders.stream().mapToLong(Holder::bytes).sum();
    for (Iterator<Holder> largest =
            holders.stream().filter(holder -> !holder.carriesStops()).iterator();
        held > MAX_HELD_BYTES && largest.hasNext(); ) {
      Holder holder = largest.next();
      shed(holder.queue());
      held -= holder.bytes();
    }
    Set<SimpleString> addresses = server.getPostOffice().getAddresses();
    if (addresses.size() > holders.size() + MAX_IDLE_ADDRESSES) {
      addresses.stream().filter(address -> !address.equals(inUse)).toList().forEach(this::forget);
      server.getAddressSettingsRepository().clearCache();
      server.getSecurityRepository().clearCache();
    }
  }

  private void shed(Queue queue) {
    if (System.nanoTime() - nextWarning >= 0) {
      nextWarning = System.nanoTime() + QUIET_NANOS;
      LOG.warn(
          "The embedded broker holds over {} MiB and drops the messages of {};"
              + " read faster, or subscribe to or retain less",
          MAX_HELD_BYTES >> 20,
          Text.quote(queue.getName().toString()));
    }
    try {
      if (queue.getName().toString().startsWith(MQTTUtil.MQTT_RETAIN_ADDRESS_PREFIX)) {
        server.destroyQueue(queue.getName());
        return;
      }
      if (queue.getDeliveringSize() > MAX_HELD_BYTES / 2) {
        // Messages that were sent and never acknowledged are let go only with their connection.
        Subscriber.of(queue, server)
            .forEach(hoarder -> hoarder.connection().getTransportConnection().forceClose());
      }
      queue.deleteAllReferences();
    } catch (Exception e) {
      LOG.debug("{} went away meanwhile", queue.getName(), e);
    }
  }

  // Artemis keeps an address for every topic that was ever published to.
  private void forget(SimpleString address) {
    try {
      if (server.getAddressInfo(address).isAutoCreated()
          && !server.getPostOffice().isAddressBound(address)) {
        server.removeAddressInfo(address, null);
      }
    } catch (Exception e) {
      LOG.debug("{} is in use again", address, e);
    }
  }

  private record Holder(Queue queue, long bytes) {
    static Holder of(Queue queue) {
      long bytes = queue.getPersistentSize() + queue.getMessageCount() * MESSAGE_OVERHEAD_BYTES;
      return new Holder(queue, QUEUE_OVERHEAD_BYTES + bytes);
    }

    /** A bridge's stops are spared, unless they are the flood themselves. */
    boolean carriesStops() {
      return bytes < CHECK_EVERY_BYTES && STOP_QUEUE.matcher(queue.getName().toString()).matches();
    }
  }
}
