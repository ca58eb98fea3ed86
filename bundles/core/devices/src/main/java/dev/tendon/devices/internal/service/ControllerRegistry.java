package dev.tendon.devices.internal.service;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.api.control.Controllers;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeclaredControllers.Declared;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds controllers by name: those that {@code tendon.yaml} declares, and plugins' services. */
public final class ControllerRegistry implements Controllers {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerRegistry.class);

  private final RobotService robot;
  private final NodeContext node;
  private final DeclaredControllers declared;
  // The first of a name is the one in force; a later one takes over when it is withdrawn.
  private final List<ControllerSlot> registered = new CopyOnWriteArrayList<>();

  ControllerRegistry(RobotService robot, NodeContext node) {
    this.robot = robot;
    this.node = node;
    declared = new DeclaredControllers(robot, node);
  }

  public void add(Controller controller) {
    try {
      String name = Names.requireSafe(controller.name(), "a controller's name");
      if (names().contains(name)) {
        LOG.warn(
            "{} is not offered, as the name '{}' is taken", controller.getClass().getName(), name);
      }
      registered.add(new ControllerSlot(name, controller, robot, node, null));
    } catch (Throwable e) {
      LOG.warn("{} is not offered: {}", controller.getClass().getName(), e.toString());
    }
  }

  /** Returns once its joints stand. */
  public void remove(Controller controller) {
    for (ControllerSlot slot : List.copyOf(registered)) {
      if (slot.holds(controller) && registered.remove(slot)) {
        slot.withdraw("the controller " + slot.name() + " was withdrawn");
      }
    }
  }

  public void addType(ControllerType type) {
    declared.add(type);
  }

  /** Returns once the joints of its controllers stand. */
  public void removeType(ControllerType type) {
    declared.remove(type);
  }

  void declare(List<ControllerSettings> entries) {
    declared.apply(entries);
  }

  @Override
  public List<Status> list() {
    Map<String, Status> byName = new TreeMap<>();
    declared
        .byName()
        .forEach(
            (name, entry) -> {
              TendonException problem = entry.problem();
              if (problem != null) {
                byName.put(name, new Status(name, false, List.of(), problem.getMessage()));
              }
            });
    slots().forEach(slot -> byName.put(slot.name(), slot.status()));
    return List.copyOf(byName.values());
  }

  @Override
  public void start(String name) {
    require(name).start();
  }

  @Override
  public CompletableFuture<Void> stop(String name) {
    ControllerSlot slot = find(name);
    if (slot != null) {
      return slot.stop();
    }
    return declared.byName().containsKey(name)
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.failedFuture(unknown(name));
  }

  @Override
  public CompletableFuture<Void> input(String name, Map<String, Object> values, Duration age) {
    try {
      return require(name).input(values, age);
    } catch (TendonException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public Map<String, Map<String, Object>> states() {
    Map<String, Map<String, Object>> states = new TreeMap<>();
    slots().forEach(slot -> slot.state().ifPresent(state -> states.put(slot.name(), state)));
    return states;
  }

  private List<String> names() {
    return Stream.concat(
            declared.byName().keySet().stream(), registered.stream().map(ControllerSlot::name))
        .distinct()
        .toList();
  }

  private Stream<ControllerSlot> slots() {
    return names().stream().map(this::find).filter(Objects::nonNull);
  }

  /** The file's name wins, except over a controller that runs and must stay within reach. */
  private @Nullable ControllerSlot find(String name) {
    ControllerSlot plugins =
        registered.stream().filter(slot -> slot.name().equals(name)).findFirst().orElse(null);
    Declared entry = declared.byName().get(name);
    return entry == null || (plugins != null && plugins.status().running())
        ? plugins
        : entry.slot();
  }

  private ControllerSlot require(String name) {
    ControllerSlot slot = find(name);
    if (slot != null) {
      return slot;
    }
    Declared entry = declared.byName().get(name);
    TendonException problem = entry == null ? null : entry.problem();
    throw problem == null
        ? unknown(name)
        : new TendonException(problem.code(), problem.getMessage());
  }

  private TendonException unknown(String name) {
    List<String> names = names();
    return new TendonException(
        ErrorCode.BAD_REQUEST,
        "no controller is called "
            + Text.quote(name)
            + "; "
            + (names.isEmpty()
                ? "none is installed, or declared in tendon.yaml"
                : Names.suggest(name, names)));
  }
}
