package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a controller made for each entry of {@code tendon.yaml} whose type a bundle offers. */
final class DeclaredControllers {
  private static final Logger LOG = LoggerFactory.getLogger(DeclaredControllers.class);

  /** It has either a slot, or the problem that keeps it from having one. */
  record Declared(
      ControllerSettings settings,
      @Nullable ControllerType type,
      @Nullable ControllerSlot slot,
      @Nullable TendonException problem) {}

  private record Offer(String name, ControllerType type) {}

  private final RobotService robot;
  private final NodeContext node;
  // The first of a name is the one in force.
  private final List<Offer> offers = new ArrayList<>();
  private List<ControllerSettings> wanted = List.of();
  // Why each one's last run ended, kept while its type's bundle is swapped.
  private final Map<String, String> reasons = new LinkedHashMap<>();
  private volatile Map<String, Declared> byName = Map.of();

  DeclaredControllers(RobotService robot, NodeContext node) {
    this.robot = robot;
    this.node = node;
  }

  Map<String, Declared> byName() {
    return byName;
  }

  synchronized void apply(List<ControllerSettings> settings) {
    wanted = settings;
    reconcile();
  }

  synchronized void add(ControllerType type) {
    try {
      offers.add(new Offer(Names.key(Names.requireSafe(type.name(), "a controller type")), type));
    } catch (Throwable e) {
      LOG.warn("{} is not offered: {}", type.getClass().getName(), e.toString());
    }
    reconcile();
  }

  @SuppressWarnings("ReferenceEquality") // A plugin's equals may say anything.
  synchronized void remove(ControllerType type) {
    offers.removeIf(offer -> offer.type() == type);
    reconcile();
  }

  private void reconcile() {
    Map<String, ControllerSettings> entries = new LinkedHashMap<>();
    wanted.forEach(entry -> entries.put(entry.name(), entry));
    Map<String, Declared> kept = new LinkedHashMap<>();
    byName.forEach(
        (name, old) -> {
          ControllerSlot slot = old.slot();
          if (slot == null) {
            return;
          }
          String change = change(old, entries.get(name));
          if (change == null) {
            kept.put(name, old);
          } else {
            slot.withdraw("the controller " + name + " " + change);
            reasons.compute(name, (same, older) -> slot.status().reason());
          }
        });
    reasons.keySet().retainAll(entries.keySet());
    Map<String, Declared> next = new LinkedHashMap<>();
    entries.forEach(
        (name, entry) -> next.put(name, kept.containsKey(name) ? kept.get(name) : make(entry)));
    byName = next;
  }

  /** What has happened to an entry; null if nothing that its controller depends on. */
  @SuppressWarnings("ReferenceEquality") // A plugin's equals may say anything.
  private @Nullable String change(Declared old, @Nullable ControllerSettings entry) {
    if (entry == null) {
      return "was removed from tendon.yaml";
    }
    if (!entry.type().equals(old.settings().type())
        || !entry.parameters().equals(old.settings().parameters())) {
      return "was changed in tendon.yaml";
    }
    return typeOf(entry) == old.type() ? null : "was withdrawn with the bundle of its type";
  }

  private @Nullable ControllerType typeOf(ControllerSettings entry) {
    return offers.stream()
        .filter(offer -> offer.name().equals(entry.type()))
        .map(Offer::type)
        .findFirst()
        .orElse(null);
  }

  private Declared make(ControllerSettings entry) {
    ControllerType type = typeOf(entry);
    if (type == null) {
      return unusable(entry, ErrorCode.UNSUPPORTED, noSuchType(entry));
    }
    try {
      Controller controller = Objects.requireNonNull(type.create(entry), "it made no controller");
      String name = entry.name();
      return new Declared(
          entry, type, new ControllerSlot(name, controller, robot, node, reasons.get(name)), null);
    } catch (TendonException e) {
      return unusable(entry, e.code(), e.getMessage());
    } catch (Throwable e) {
      LOG.error("The controller {} could not be made", entry.name(), e);
      return unusable(
          entry,
          ErrorCode.INTERNAL_ERROR,
          "the type " + entry.type() + " failed on this entry: " + e);
    }
  }

  private String noSuchType(ControllerSettings entry) {
    List<String> names = offers.stream().map(Offer::name).distinct().sorted().toList();
    return "no bundle offers the type "
        + Text.quote(entry.type())
        + "; put its bundle in deploy/"
        + (names.isEmpty() ? "" : ", or " + Names.suggest(entry.type(), names));
  }

  private static Declared unusable(ControllerSettings entry, ErrorCode code, String why) {
    String located =
        why.startsWith("tendon.yaml") ? why : "tendon.yaml line " + entry.line() + ": " + why;
    return new Declared(entry, null, null, new TendonException(code, located));
  }
}
