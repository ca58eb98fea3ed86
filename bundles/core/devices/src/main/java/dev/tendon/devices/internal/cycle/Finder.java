package dev.tendon.devices.internal.cycle;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.line.Line;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Finds the servos, and their baud rate, while none is online. */
public final class Finder {
  public static final int FACTORY_BAUD = 57_600;
  private static final int FACTORY_ID = 1;
  private static final int GREETINGS = 2;
  private static final int SILENT_IDS_TO_GIVE_UP = 3;

  private final BusContext bus;
  private final Line line;
  private final Prober prober;
  private final Intake intake;
  private final Lookout lookout;
  private final boolean baudFixed;
  private final Deque<Integer> untried = new ArrayDeque<>();

  Finder(
      BusContext bus, Line line, Prober prober, Intake intake, Lookout lookout, boolean baudFixed) {
    this.bus = bus;
    this.line = line;
    this.prober = prober;
    this.intake = intake;
    this.lookout = lookout;
    this.baudFixed = baudFixed || !line.baudAdjustable();
  }

  private List<Integer> otherBauds() {
    return baudFixed
        ? List.of()
        : bus.bauds().stream().filter(baud -> baud != line.ownBaud()).toList();
  }

  /**
   * Takes on the servos that were here before, which is far quicker than a broadcast. Returns
   * whether any is.
   */
  boolean greet(List<Integer> ids) throws IOException {
    List<Identity> found = new ArrayList<>();
    for (int i = 0; i < ids.size() && (i < SILENT_IDS_TO_GIVE_UP || !found.isEmpty()); i++) {
      if (answers(ids.get(i))) {
        found.add(prober.answer());
      }
    }
    intake.adopt(found);
    return !found.isEmpty();
  }

  private boolean answers(int id) throws IOException {
    for (int i = 0; i < GREETINGS; i++) {
      if (prober.probe(id)) {
        return true;
      }
    }
    return false;
  }

  /** Pings a likely ID at each other rate, and stays at one where it answers. */
  boolean glanceAtOtherBauds(int id) throws IOException {
    for (int baud : otherBauds()) {
      if (!bus.inbox().hasUrgent() && line.switchTo(baud) && prober.ping(id) == Outcome.OK) {
        return true;
      }
    }
    line.switchTo(line.ownBaud());
    return false;
  }

  /**
   * Listens for every servo at the next rate. Returns false once all rates have been tried in vain.
   */
  boolean searchNextBaud() throws IOException {
    if (untried.isEmpty()) {
      untried.add(line.ownBaud());
      untried.addAll(otherBauds());
    }
    int baud = untried.remove();
    if (line.switchTo(baud)) {
      listen(baud);
    }
    line.switchTo(line.ownBaud());
    return !untried.isEmpty() || bus.roster().anyOnline() || prober.clashNote() != null;
  }

  private void listen(int baud) throws IOException {
    Census census =
        Census.take(line.session(), () -> bus.inbox().hasUrgent() || bus.inbox().hasPressing());
    if (census.aborted()) {
      untried.addFirst(baud);
    } else if (census.heard().isEmpty()
        && baud == line.ownBaud()
        && glanceAtOtherBauds(FACTORY_ID)) {
      untried.addFirst(line.baud());
    } else if (adopt(census)) {
      line.settle();
      untried.clear();
    }
  }

  /**
   * Takes on what a broadcast ping found at the present rate. Returns whether anything was there.
   */
  private boolean adopt(Census census) throws IOException {
    List<Identity> found = new ArrayList<>();
    for (Identity heard : census.heard().stream().distinct().toList()) {
      boolean doubled =
          census.heard().stream().filter(other -> other.id() == heard.id()).count() > 1;
      if (!doubled || (prober.probe(heard.id()) && prober.answerIs(heard))) {
        found.add(heard);
      }
    }
    // A garbled reply hides a servo, or two with one ID. Low IDs are the likely ones; the sweep
    // does the rest.
    if (census.garbled() && Census.mayHideServos(prober)) {
      for (int id = 0; id <= Census.LIKELY_IDS && !bus.inbox().hasUrgent(); id++) {
        int asked = id;
        if (found.stream().noneMatch(known -> known.id() == asked) && prober.probe(id)) {
          found.add(prober.answer());
        }
      }
      lookout.hurry();
    }
    intake.adopt(found);
    return !found.isEmpty() || prober.clashNote() != null;
  }
}
