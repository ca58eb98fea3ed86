package dev.tendon.transport.sim.internal;

import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import dev.tendon.simulator.ServoSpec;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens a list such as {@code 1=H54-200-S500-R,2-4=XM430-W350} as a bus. Like real ones, the servos
 * outlast their link, their descriptors and a change of their loads.
 */
@Component(immediate = true)
public final class SimTransport implements Transport {
  /** Each edit of an address leaves a set of servos behind. */
  private static final int MOST_IDLE_SETS = 16;

  private static final Logger LOG = LoggerFactory.getLogger(SimTransport.class);

  private record ServoSet(List<ServoSpec> servos, String opener, SimBus bus) {
    boolean idle() {
      return bus.openLinks() == 0;
    }

    boolean has(List<ServoSpec> listed) {
      return listed.size() == servos.size()
          && IntStream.range(0, listed.size())
              .allMatch(i -> listed.get(i).sameServoAs(servos.get(i)));
    }

    SimBus withLoadsOf(List<ServoSpec> listed) {
      for (int i = 0; i < listed.size(); i++) {
        if (!listed.get(i).equals(servos.get(i))) {
          listed.get(i).fitLoad(bus.servos().get(i));
        }
      }
      return bus;
    }
  }

  private final AtomicReference<@Nullable Catalog> catalog = new AtomicReference<>();

  /** The one opened longest ago comes first. */
  private final List<ServoSet> sets = new ArrayList<>();

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  void setCatalog(Catalog next) {
    catalog.set(next);
  }

  void unsetCatalog(Catalog old) {
    catalog.compareAndSet(old, null);
  }

  @Override
  public String scheme() {
    return "sim";
  }

  @Override
  public synchronized Link open(String address, int baud) throws IOException {
    try {
      List<ServoSpec> servos = ServoSpec.parse(address);
      // Only its thread tells one bus from another with the same address.
      String opener = Thread.currentThread().getName();
      Optional<ServoSet> known =
          sets.stream()
              .filter(set -> set.idle() && set.has(servos))
              .max(
                  Comparator.comparing((ServoSet set) -> set.opener().equals(opener))
                      .thenComparing(set -> set.servos().equals(servos)));
      SimBus bus = known.isPresent() ? known.get().withLoadsOf(servos) : build(address, baud);
      Link link = bus.open(baud);
      known.ifPresent(sets::remove);
      sets.add(new ServoSet(servos, opener, bus));
      List<ServoSet> idle = sets.stream().filter(ServoSet::idle).toList();
      if (idle.size() > MOST_IDLE_SETS) {
        sets.remove(idle.get(0));
      }
      return link;
    } catch (TendonException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * New servos run at the rate that the bus is first opened with, so any {@code --baud} finds them.
   */
  private SimBus build(String address, int baud) throws IOException {
    Catalog models = catalog.get();
    if (models == null) {
      throw new IOException(
          "no servo models are loaded yet; start the bundle that loads descriptors");
    }
    SimBus bus = SimBus.of(models, address);
    for (SimServo servo : bus.servos()) {
      try {
        servo.setBaud(baud);
      } catch (TendonException e) {
        LOG.warn(
            "Simulated servo {} stays at {} baud: {}", servo.id(), servo.baud(), e.getMessage());
      }
    }
    return bus;
  }
}
