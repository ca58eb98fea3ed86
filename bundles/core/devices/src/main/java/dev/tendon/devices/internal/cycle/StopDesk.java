package dev.tendon.devices.internal.cycle;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.command.Answer;
import dev.tendon.devices.internal.command.Stopper;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Serves stop requests, and answers each once its servos have confirmed. */
final class StopDesk {
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

  private final BusContext bus;
  private final Stopper stopper;
  private final List<Waiting> waiting = new ArrayList<>();

  private record Waiting(Answer answer, List<Drive> drives, long since) {}

  StopDesk(BusContext bus, Stopper stopper) {
    this.bus = bus;
    this.stopper = stopper;
  }

  /**
   * Serves the requests that have come, if any have. Called before every exchange of longer work.
   */
  void serveNew() throws IOException {
    if (takeRequests()) {
      stopper.pass(bus.roster().drives());
      answerConfirmed();
    }
  }

  /** Serves the requests, and repeats every stop that has not been read back. */
  void serve() throws IOException {
    serveNew();
    stopper.repeat(bus.roster().drives());
    answerConfirmed();
  }

  private void answerConfirmed() {
    if (!waiting.isEmpty()) {
      waiting.removeIf(each -> answer(each, System.nanoTime() - each.since() > PATIENCE_NANOS));
    }
  }

  private boolean takeRequests() {
    boolean any = false;
    for (StopRequest request = bus.inbox().nextStop();
        request != null;
        request = bus.inbox().nextStop()) {
      waiting.add(new Waiting(request.answer(), request.mark(bus.roster()), System.nanoTime()));
      any = true;
    }
    return any;
  }

  private boolean answer(Waiting request, boolean overdue) {
    List<String> unconfirmed =
        request.drives().stream()
            .filter(drive -> drive.intent().stopDue() && bus.roster().drives().contains(drive))
            .map(Drive::name)
            .toList();
    if (!unconfirmed.isEmpty()) {
      if (!overdue) {
        return false;
      }
      request
          .answer()
          .fail(
              new TendonException(
                  ErrorCode.TIMEOUT,
                  String.join(", ", unconfirmed)
                      + " did not confirm the stop, which is being repeated; cut the power if anything still moves"));
    }
    bus.answers().give(request.answer());
    return true;
  }

  void close() {
    waiting.removeIf(each -> answer(each, true));
  }
}
