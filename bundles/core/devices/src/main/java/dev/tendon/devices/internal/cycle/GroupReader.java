package dev.tendon.devices.internal.cycle;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the same thing from many servos without garbage, and without letting a silent one cost the
 * others their turn.
 */
final class GroupReader {
  // Bounds a cycle when many fall silent at once.
  private static final int MOST_PACKETS = 3;

  private final Session session;
  private final List<Transfer> asked = new ArrayList<>();

  /** What follows a read that all have answered, before their replies are taken in. */
  interface Sequel {
    Sequel NONE = (answered, fast) -> {};

    void follow(List<Transfer> answered, boolean fast) throws IOException;
  }

  GroupReader(Session session) {
    this.session = session;
  }

  /**
   * Fetches each drive's {@link Drive#reading}, which the caller has aimed, and takes in those that
   * came.
   */
  void read(List<Drive> drives) throws IOException {
    read(drives, Sequel.NONE);
  }

  void read(List<Drive> drives, Sequel sequel) throws IOException {
    int from = 0;
    for (int packet = 0; packet < MOST_PACKETS && from < drives.size(); packet++) {
      ask(drives, from, false);
      if (packet == 0 && allOk(drives)) {
        sequel.follow(asked, false);
      }
      // Of the silent servos at the end, only the first is known to be so: the others waited for
      // it.
      from = lastAnswered(drives, from) + 2;
    }
    takeIn(drives);
  }

  /** Tries the fast form. If it returns false, nothing was taken in. */
  boolean readFast(List<Drive> drives, Sequel sequel) throws IOException {
    ask(drives, 0, true);
    boolean complete = allOk(drives);
    if (complete) {
      sequel.follow(asked, true);
      takeIn(drives);
    }
    return complete;
  }

  void readAlone(Drive drive) throws IOException {
    session.read(drive.reading());
    takeIn(drive, System.nanoTime());
  }

  static boolean allOk(List<Drive> drives) {
    for (int i = 0; i < drives.size(); i++) {
      if (drives.get(i).reading().outcome() != Outcome.OK) {
        return false;
      }
    }
    return true;
  }

  private void ask(List<Drive> drives, int from, boolean fast) throws IOException {
    asked.clear();
    for (int i = from; i < drives.size(); i++) {
      asked.add(drives.get(i).reading());
    }
    session.readGroup(asked, fast);
  }

  private static int lastAnswered(List<Drive> drives, int from) {
    int last = drives.size() - 1;
    while (last >= from && !drives.get(last).reading().outcome().answered()) {
      last--;
    }
    return last;
  }

  private static void takeIn(List<Drive> drives) {
    long now = System.nanoTime();
    for (int i = 0; i < drives.size(); i++) {
      takeIn(drives.get(i), now);
    }
  }

  private static void takeIn(Drive drive, long now) {
    Transfer transfer = drive.reading();
    drive.device().note(transfer.outcome(), now);
    if (transfer.outcome() == Outcome.OK) {
      drive.absorb(transfer);
    }
  }
}
