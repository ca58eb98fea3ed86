package dev.tendon.devices.internal.cycle;

import dev.tendon.api.wire.Outcome;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The reading half of a cycle: asks every servo for its present values, and makes a frame of those
 * that answered.
 */
final class Poller {
  private static final int FAST_FAILURES_IF_NEVER_WORKED = 3;
  private static final int FAST_FAILURES_IF_IT_WORKED = 30;

  private final BusContext bus;
  private final GroupReader reader;
  private final Health health;
  private final List<Drive> asked = new ArrayList<>();
  private final List<Drive> answered = new ArrayList<>();
  private boolean fastAllowed = true;
  private boolean fastWorked;
  private int fastFailures;

  Poller(BusContext bus, GroupReader reader, Health health) {
    this.bus = bus;
    this.reader = reader;
    this.health = health;
  }

  /** Returns false if there was nobody to ask. */
  boolean poll(GroupReader.Sequel sequel) throws IOException {
    List<Drive> polled = bus.roster().polled();
    boolean fast = fastAllowed;
    asked.clear();
    for (int i = 0; i < polled.size(); i++) {
      Drive drive = polled.get(i);
      if (!drive.device().suspect()) {
        drive.aimAt(drive.table().present());
        asked.add(drive);
        fast &= drive.table().readsFast();
      }
    }
    if (asked.isEmpty()) {
      return false;
    }
    if (fast) {
      readFast(sequel);
    } else {
      reader.read(asked, sequel);
    }
    publish();
    return true;
  }

  private void readFast(GroupReader.Sequel sequel) throws IOException {
    if (reader.readFast(asked, sequel)) {
      fastWorked = true;
      fastFailures = 0;
      return;
    }
    reader.read(asked);
    if (GroupReader.allOk(asked)
        && ++fastFailures
            >= (fastWorked ? FAST_FAILURES_IF_IT_WORKED : FAST_FAILURES_IF_NEVER_WORKED)) {
      fastAllowed = false;
      bus.roster()
          .tell(
              "fast_read_unavailable",
              "a servo ignores the fast reads, so the bus falls back to ordinary Sync and Bulk Read; newer firmware may mend that");
    }
  }

  private void publish() throws IOException {
    long timeMs = System.currentTimeMillis();
    answered.clear();
    for (int i = 0; i < asked.size(); i++) {
      Drive drive = asked.get(i);
      if (drive.reading().outcome() == Outcome.OK) {
        drive.markRead(timeMs);
        answered.add(drive);
      }
    }
    for (int i = 0; i < answered.size(); i++) {
      health.noteAlert(answered.get(i), answered.get(i).reading().alert());
    }
    bus.frames().add(answered, timeMs);
  }
}
