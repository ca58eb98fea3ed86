package dev.tendon.devices.internal.cycle;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.LineTap;
import dev.tendon.api.wire.Identity;
import dev.tendon.devices.internal.command.Answers;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.servo.Roster;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What a bus keeps from one connection to the next. */
public record BusContext(
    Roster roster,
    Inbox inbox,
    FrameRing frames,
    Pace pace,
    MotionGate gate,
    Answers answers,
    CapHandover caps,
    List<LineTap> taps,
    AtomicReference<@Nullable Catalog> catalog) {

  /** The model that fits a servo, among those that the bus thread has been told of. */
  public @Nullable Model modelOf(Identity identity) {
    Catalog known = catalog.get();
    return known == null
        ? null
        : known.find(identity.modelNumber(), identity.firmware()).orElse(null);
  }

  /** Every rate that a known model has, the factory rate and the usual ones first. */
  public List<Integer> bauds() {
    Set<Integer> bauds =
        new LinkedHashSet<>(
            List.of(Finder.FACTORY_BAUD, 1_000_000, 115_200, 2_000_000, 3_000_000, 4_000_000));
    Catalog known = catalog.get();
    if (known != null) {
      known.models().stream()
          .flatMap(model -> model.baudRates().stream())
          .filter(baud -> baud > 0)
          .sorted(Comparator.reverseOrder())
          .forEach(bauds::add);
    }
    return List.copyOf(bauds);
  }
}
