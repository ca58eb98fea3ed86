package dev.tendon.mqtt.internal;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.ReceivedMessage;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Settles which of two nodes gets a name. A newcomer listens first, and stands by for as long as
 * another is alive. If two claim it all the same, the one that has held it longer keeps it.
 */
final class NodeName {
  static final String STATUS = "status";

  private static final Logger LOG = LoggerFactory.getLogger(NodeName.class);
  // A live node publishes each bus's state once a second.
  private static final long SILENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(2200);
  // Long enough for the holder to come back first from a swap or an outage.
  private static final long STANDBY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final String node;
  private final String version;
  private final BridgeServices services;
  private @Nullable String instance;
  private boolean standsBy;
  private boolean seemsTaken;
  private boolean overwritten;
  private long lastSign;

  NodeName(String node, String version, BridgeServices services) {
    this.node = node;
    this.version = version;
    this.services = services;
  }

  synchronized void startListening() {
    lastSign = System.nanoTime();
    seemsTaken = false;
    overwritten = false;
  }

  synchronized void notice(ReceivedMessage message) {
    if (message.topic().equals(STATUS)) {
      noticeStatus(holder(message.payload()), message.retained());
    } else if (instance == null && (seemsTaken || standsBy) && !message.retained()) {
      standBy();
    }
  }

  private void noticeStatus(@Nullable String holder, boolean retained) {
    if (instance == null) {
      seemsTaken = holder != null;
      if (seemsTaken && !retained) {
        standBy();
      } else if (seemsTaken) {
        lastSign = System.nanoTime();
      }
    } else if (!retained && !instance.equals(holder)) {
      if (holder != null && !holder.isEmpty() && holder.compareTo(instance) < 0) {
        standBy();
      } else {
        // A younger node's claim, or the late will of an earlier connection.
        overwritten = true;
      }
    }
  }

  private void standBy() {
    instance = null;
    lastSign = System.nanoTime();
    if (!standsBy) {
      standsBy = true;
      String message =
          "the node name '"
              + node
              + "' is already in use by another node on this broker, so this one"
              + " stays off MQTT; give it a name of its own with --node or in tendon.yaml";
      Events events = services.events;
      if (events == null) {
        LOG.warn("{}", message);
      } else {
        events.publish(new Event("name_taken", null, message));
      }
    }
  }

  synchronized boolean isFree() {
    long silence = System.nanoTime() - lastSign;
    return standsBy ? silence > STANDBY_NANOS : !seemsTaken || silence > SILENCE_NANOS;
  }

  synchronized void claim() {
    standsBy = false;
    if (instance == null) {
      // Sorts by the time of the claim.
      instance =
          HexFormat.of().toHexDigits(System.currentTimeMillis(), 12)
              + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt());
    }
  }

  synchronized boolean isHeld() {
    return instance != null;
  }

  synchronized boolean standsBy() {
    return standsBy;
  }

  /** Whether somebody else has written the status since the last call. */
  synchronized boolean wasOverwritten() {
    boolean was = overwritten;
    overwritten = false;
    return was;
  }

  synchronized byte[] online() {
    Map<String, @Nullable Object> status = status("online");
    status.put("instance", instance);
    return Json.bytes(status);
  }

  byte[] offline() {
    return Json.bytes(status("offline"));
  }

  private Map<String, @Nullable Object> status(String state) {
    Map<String, @Nullable Object> status = new LinkedHashMap<>();
    status.put("state", state);
    status.put("version", version);
    return status;
  }

  /** The instance that a status declares online, if it does. */
  private static @Nullable String holder(byte[] status) {
    try {
      if (Json.parse(status) instanceof Map<?, ?> fields && "online".equals(fields.get("state"))) {
        return fields.get("instance") instanceof String other ? other : "";
      }
    } catch (TendonException e) {
      LOG.debug("The status is not a node's", e);
    }
    return null;
  }
}
