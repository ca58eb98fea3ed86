package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs operations by name: the built-in ones, which nothing can displace, and those on the
 * whiteboard. It needs no other service to run, so that every request gets an answer.
 */
@Component(
    immediate = true,
    service = {Operations.class, Stoppable.class})
public final class OperationDispatcher implements Operations, Stoppable, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OperationDispatcher.class);
  private static final String BUILT_IN = "operation.built-in";

  private final OperationServices node = new OperationServices();
  private final CallQueues lanes;
  // The first offer of a name is the one in force; a later one takes over when it is withdrawn.
  private final List<RegisteredOperation> offers = new CopyOnWriteArrayList<>();
  private final List<ServiceRegistration<Operation>> registrations = new ArrayList<>();
  private final Object stopOrder = new Object();
  private final AtomicLong stops = new AtomicLong();

  public OperationDispatcher() {
    this(Duration.ofSeconds(60));
  }

  OperationDispatcher(Duration patience) {
    lanes = new CallQueues(patience, this::run);
    BuiltIns.all(node, lanes, this::summaries)
        .forEach(builtIn -> offers.add(RegisteredOperation.of(builtIn)));
  }

  /** Puts the built-in operations on the whiteboard too, where the console finds them. */
  @Activate
  void activate(BundleContext context) {
    for (RegisteredOperation offer : offers) {
      if (offer.operation() instanceof BuiltIn builtIn) {
        registrations.add(
            context.registerService(
                Operation.class, builtIn, FrameworkUtil.asDictionary(Map.of(BUILT_IN, true))));
      }
    }
  }

  @Deactivate
  @Override
  public void close() {
    lanes.close();
    registrations.forEach(ServiceRegistration::unregister);
    registrations.clear();
  }

  @Override
  public Map<String, String> summaries() {
    Map<String, String> summaries = new TreeMap<>();
    offers.forEach(offer -> summaries.putIfAbsent(offer.name(), offer.summary()));
    return summaries;
  }

  @Override
  public CompletableFuture<@Nullable Object> call(
      String name, Map<String, Object> arguments, Progress progress) {
    RegisteredOperation offer = find(Names.key(name));
    if (offer == null) {
      return CompletableFuture.failedFuture(
          new TendonException(
              ErrorCode.UNKNOWN_OPERATION,
              "unknown operation "
                  + Text.quote(name)
                  + "; "
                  + Names.suggest(name, summaries().keySet())));
    }
    if (offer.operation() instanceof Stop) {
      // Counted before it latches, so that no earlier clear_stop can slip in after it.
      synchronized (stopOrder) {
        stops.incrementAndGet();
      }
    }
    Call call = new Call(offer, arguments, progress, stops.get());
    lanes.submit(call);
    return call.answer;
  }

  @Override
  public CompletableFuture<Void> stop(String reason) {
    stops.incrementAndGet();
    return CompletableFuture.completedFuture(null);
  }

  /**
   * A call that a stop overtook runs only under the latch, which refuses its motion. As {@code
   * clear_stop} waits its turn, that is the usual case.
   */
  private void run(Call call) {
    if (call.operation instanceof ClearStop) {
      synchronized (stopOrder) {
        runUnless(call.stopsBefore != stops.get(), call);
      }
    } else {
      boolean overtaken = call.lane != Operation.Lane.URGENT && call.stopsBefore != stops.get();
      runUnless(overtaken && (call.lane == Operation.Lane.LONG || !node.stopped()), call);
    }
  }

  private static void runUnless(boolean stale, Call call) {
    if (stale) {
      call.refuse(
          ErrorCode.STOPPED,
          "a stop came while " + call.name + " was waiting; send it again if you still want it");
    } else {
      call.run();
    }
  }

  private @Nullable RegisteredOperation find(String name) {
    return offers.stream().filter(offer -> offer.name().equals(name)).findFirst().orElse(null);
  }

  @Reference(
      cardinality = ReferenceCardinality.MULTIPLE,
      policy = ReferencePolicy.DYNAMIC,
      target = "(!(" + BUILT_IN + "=true))")
  public void addOperation(Operation operation) {
    String plugin = operation.getClass().getName();
    try {
      RegisteredOperation offer = RegisteredOperation.of(operation);
      if (find(offer.name()) != null) {
        LOG.warn("{} is not offered, as the name '{}' is taken", plugin, offer.name());
      }
      offers.add(offer);
    } catch (RuntimeException | LinkageError e) {
      LOG.warn("{} is not offered: {}", plugin, e.toString());
    }
  }

  public void removeOperation(Operation operation) {
    offers.removeIf(offer -> offer.operation().equals(operation));
    lanes.cancelAll(operation);
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  public void setRobot(Robot robot) {
    node.bind(robot);
  }

  public void unsetRobot(Robot robot) {
    node.unbind(robot);
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  public void setSafety(Safety safety) {
    node.bind(safety);
  }

  public void unsetSafety(Safety safety) {
    node.unbind(safety);
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  public void setCatalog(Catalog catalog) {
    node.bind(catalog);
  }

  public void unsetCatalog(Catalog catalog) {
    node.unbind(catalog);
  }
}
