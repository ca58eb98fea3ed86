package dev.tendon.devices.internal.registers;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.time.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the same thing from many servos without garbage, and without letting a silent one cost the
 * others their turn.
 */
public final class GroupReader {
  // Bounds a cycle when many fall silent at once.
  private static final int MOST_PACKETS = 3;

  private final Session session;
  private final Clock clock;
  private final List<Transfer> asked = new ArrayList<>();

  public GroupReader(Session session, Clock clock) {
    this.session = session;
    this.clock = clock;
  }

  /**
   * Fetches each actuator's {@link Actuator#reading}, which the caller has aimed, and takes in
   * those that came.
   */
  public void read(List<Actuator> actuators) throws IOException {
    int from = 0;
    for (int packet = 0; packet < MOST_PACKETS && from < actuators.size(); packet++) {
      ask(actuators, from, false);

      // Skips the first silent servo. Those after it were only waiting for their turn.
      from = lastAnswered(actuators, from) + 2;
    }
    takeIn(actuators);
  }

  /** Tries the fast form. If it returns false, nothing was taken in. */
  public boolean readFast(List<Actuator> actuators) throws IOException {
    ask(actuators, 0, true);
    boolean complete = allOk(actuators);
    if (complete) {

      takeIn(actuators);
    }
    return complete;
  }

  public void readAlone(Actuator actuator) throws IOException {
    session.read(actuator.reading());
    takeIn(actuator, clock.nanos());
  }

  public static boolean allOk(List<Actuator> actuators) {
    for (int i = 0; i < actuators.size(); i++) {
      if (actuators.get(i).reading().outcome() != Outcome.OK) {
        return false;
      }
    }
    return true;
  }

  private void ask(List<Actuator> actuators, int from, boolean fast) throws IOException {
    asked.clear();
    for (int i = from; i < actuators.size(); i++) {
      asked.add(actuators.get(i).reading());
    }
    session.readGroup(asked, fast);
  }

  private static int lastAnswered(List<Actuator> actuators, int from) {
    int last = actuators.size() - 1;
    while (last >= from && !actuators.get(last).reading().outcome().answered()) {
      last--;
    }
    return last;
  }

  private void takeIn(List<Actuator> actuators) {
    long now = clock.nanos();
    for (int i = 0; i < actuators.size(); i++) {
      takeIn(actuators.get(i), now);
    }
  }

  private static void takeIn(Actuator actuator, long now) {
    Transfer transfer = actuator.reading();
    actuator.device().note(transfer.outcome(), now);
    if (transfer.outcome() == Outcome.OK) {
      actuator.absorb(transfer);
    }
  }
}
