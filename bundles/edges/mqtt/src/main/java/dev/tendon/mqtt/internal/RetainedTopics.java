package dev.tendon.mqtt.internal;

import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.BusStatus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.formats.json.Json;
import dev.tendon.mqttclient.ReceivedMessage;
import dev.tendon.payloads.Payloads;
import java.lang.ref.WeakReference;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the broker's retained topics, except {@code status} and {@code safety}, equal to the node's
 * state.
 */
final class RetainedTopics {
  private static final Pattern PER_DEVICE =
      Pattern.compile("servo/[^/]+/(availability|health)|bus/[^/]+/state");
  private static final String AVAILABILITY = "/availability";
  private static final String GROUPS = "groups";
  private static final String OFFLINE = "offline";
  private static final int MOST_LEFTOVERS = 10_000;
  private static final long SWAP_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long COUNTERS_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int HEALTH_EVERY = 5;

  private final BridgeServices services;
  private final Map<String, Object> sent = new HashMap<>();
  // Topics of an earlier run or an earlier Robot, whose servo or bus may yet be found.
  private final Set<String> leftovers = ConcurrentHashMap.newKeySet();
  private final Set<String> unsent = new HashSet<>();
  private WeakReference<Robot> lastRobot = new WeakReference<>(null);
  private WeakReference<Catalog> lastCatalog = new WeakReference<>(null);
  private Map<String, Object> devices = Map.of();
  private long onlineServos;
  private boolean hadRobot;
  private long swapEnds = System.nanoTime();
  private long graceEnds;
  private long countersDue = System.nanoTime();
  private int counterRounds;

  RetainedTopics(BridgeServices services) {
    this.services = services;
  }

  /** For a new connection, whose broker may know nothing or hold what an earlier run left. */
  void startAfresh() {
    graceEnds = System.nanoTime() + GRACE_NANOS;
    sendAllAgain();
  }

  void sendAllAgain() {
    unsent.addAll(sent.keySet());
    lastCatalog.clear();
  }

  /** Learns, on any thread, what the broker holds. */
  void notice(ReceivedMessage message) {
    if (message.retained()
        && leftovers.size() < MOST_LEFTOVERS
        && PER_DEVICE.matcher(message.topic()).matches()) {
      leftovers.add(message.topic());
    }
  }

  void refresh(Settings settings, BridgeConnection out) {
    long now = System.nanoTime();
    boolean counters = now - countersDue >= 0;
    if (counters) {
      countersDue = now + COUNTERS_NANOS;
      counterRounds++;
    }
    Robot robot = services.robot;
    Catalog catalog = services.catalog;
    if (catalog != null && !catalog.equals(lastCatalog.get())) {
      lastCatalog = new WeakReference<>(catalog);
      put("models", catalog.models().stream().map(Payloads::model).toList(), out);
    }
    List<Servo> servos = robot == null ? List.of() : robot.servos();
    if (!isSwapping(robot, servos, now)) {
      devices = robot == null ? withoutRobot() : describe(robot, servos, counters);
    }
    Map<String, Object> wanted = new LinkedHashMap<>(devices);
    settings
        .joints()
        .forEach(joint -> wanted.putIfAbsent("servo/" + joint.name() + AVAILABILITY, OFFLINE));
    wanted.putIfAbsent(GROUPS, settings.robot().groups());
    wanted.forEach((topic, value) -> put(topic, value, out));
    if (counters) {
      // Sent even if unchanged: it is how another node of this name knows that this one lives.
      wanted.keySet().stream().filter(topic -> topic.startsWith("bus/")).forEach(unsent::add);
    }
    clearWhatIsGone(wanted.keySet(), now, out);
    for (String topic : List.copyOf(unsent)) {
      put(topic, sent.get(topic), out);
    }
  }

  /** While Robot is briefly away and then finds its servos again, the topics stay as they are. */
  private boolean isSwapping(@Nullable Robot robot, List<Servo> servos, long now) {
    if (hadRobot && (robot == null || !robot.equals(lastRobot.get()))) {
      swapEnds = now + SWAP_NANOS;
      sent.keySet().stream().filter(PER_DEVICE.asMatchPredicate()).forEach(leftovers::add);
    }
    if (robot == null || !robot.equals(lastRobot.get())) {
      lastRobot = new WeakReference<>(robot);
      graceEnds = now + GRACE_NANOS;
    }
    hadRobot = robot != null;
    long online = servos.stream().filter(Servo::online).count();
    if (swapEnds - now > 0 && (robot == null || online < onlineServos)) {
      return true;
    }
    swapEnds = now;
    onlineServos = online;
    return false;
  }

  private Map<String, Object> describe(Robot robot, List<Servo> servos, boolean counters) {
    Map<String, Object> topics = new LinkedHashMap<>();
    for (Bus bus : robot.buses()) {
      String topic = "bus/" + bus.name() + "/state";
      Map<String, @Nullable Object> state = Payloads.bus(bus.status());
      boolean news =
          !(devices.get(topic) instanceof Map<?, ?> old)
              || Stream.of("state", "reason", "baud")
                  .anyMatch(key -> !Objects.equals(old.get(key), state.get(key)));
      topics.put(topic, news || counters ? state : devices.getOrDefault(topic, state));
    }
    List<Map<String, @Nullable Object>> listed = servos.stream().map(Payloads::servo).toList();
    topics.put("servos", listed);
    topics.put(GROUPS, robot.groups());
    for (int i = 0; i < servos.size(); i++) {
      String stem = "servo/" + listed.get(i).get("name");
      topics.put(
          stem + AVAILABILITY,
          Objects.equals(listed.get(i).get("online"), true) ? "online" : OFFLINE);
      Object health = devices.get(stem + "/health");
      boolean due = counters && counterRounds % HEALTH_EVERY == 0;
      topics.put(
          stem + "/health",
          health == null || due ? new TreeMap<>(servos.get(i).counters()) : health);
    }
    return topics;
  }

  private Map<String, Object> withoutRobot() {
    Map<String, Object> topics = new LinkedHashMap<>();
    String reason = "dev.tendon.devices is not running";
    BusStatus away = new BusStatus(BusStatus.State.DISCONNECTED, reason, 0, 0, 0, Map.of());
    devices.keySet().stream()
        .filter(topic -> topic.startsWith("bus/"))
        .forEach(topic -> topics.put(topic, Payloads.bus(away)));
    List<Object> listed = new ArrayList<>();
    for (Object servo : (List<?>) devices.getOrDefault("servos", List.of())) {
      Map<Object, Object> entry = new LinkedHashMap<>((Map<?, ?>) servo);
      entry.put("online", false);
      listed.add(entry);
    }
    topics.put("servos", listed);
    return topics;
  }

  private void clearWhatIsGone(Set<String> wanted, long now, BridgeConnection out) {
    if (swapEnds - now <= 0) {
      leftovers.removeIf(wanted::contains);
    }
    Set<String> gone = new HashSet<>(leftovers);
    gone.addAll(sent.keySet());
    gone.removeAll(wanted);
    for (String topic : gone) {
      if (!PER_DEVICE.matcher(topic).matches()) {
        continue;
      }
      if (!leftovers.contains(topic) || now - graceEnds >= 0) {
        leftovers.remove(topic);
        sent.remove(topic);
        unsent.remove(topic);
        var unused = out.publish(topic, new byte[0], 1, true);
      } else if (topic.endsWith(AVAILABILITY)) {
        put(topic, OFFLINE, out);
      }
    }
  }

  private void put(String topic, @Nullable Object value, BridgeConnection out) {
    boolean again = unsent.remove(topic);
    if (value != null && (!value.equals(sent.put(topic, value)) || again)) {
      byte[] payload =
          value instanceof String bare ? bare.getBytes(StandardCharsets.UTF_8) : Json.bytes(value);
      var unused = out.publish(topic, payload, 1, true);
    }
  }
}
