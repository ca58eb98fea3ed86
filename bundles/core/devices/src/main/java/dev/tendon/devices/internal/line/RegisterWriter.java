package dev.tendon.devices.internal.line;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.line.Writes.Run;
import dev.tendon.devices.internal.servo.Drive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes registers and makes sure that the servos took them. */
public final class RegisterWriter {
  private final Session session;
  private final RegisterReader reader;
  private final Step beforeExchange;

  public RegisterWriter(Session session, RegisterReader reader, Step beforeExchange) {
    this.session = session;
    this.reader = reader;
    this.beforeExchange = beforeExchange;
  }

  /** Sends the values in group writes, which nobody confirms. */
  public void send(Writes writes) throws IOException {
    for (List<Run> round : writes.rounds()) {
      session.writeGroup(round.stream().map(Run::transfer).toList());
    }
    session.flush();
  }

  /** As {@link #tryWrite}, but throws if any servo failed. */
  public void write(Writes writes) throws IOException {
    Collection<TendonException> failures = tryWrite(writes).values();
    if (!failures.isEmpty()) {
      throw new TendonException(
          failures.iterator().next().code(),
          failures.stream().map(TendonException::getMessage).collect(Collectors.joining(". ")));
    }
  }

  /**
   * Writes and confirms, and returns why each servo that failed did so. Such a servo is sent
   * nothing further.
   */
  public Map<Drive, TendonException> tryWrite(Writes writes) throws IOException {
    Map<Drive, TendonException> failed = new LinkedHashMap<>();
    for (List<Run> all : writes.rounds()) {
      List<Run> round = all.stream().filter(run -> !failed.containsKey(run.drive())).toList();
      for (Run run : round.size() > 1 ? writeTogether(round, writes) : round) {
        try {
          writeAlone(run, writes);
        } catch (TendonException e) {
          failed.put(run.drive(), e);
        }
      }
    }
    return failed;
  }

  // Returns the runs that were not taken. Sent alone, they draw a reply that says why.
  private List<Run> writeTogether(List<Run> round, Writes writes) throws IOException {
    beforeExchange.run();
    round.forEach(run -> writes.guard(run.drive()));
    session.writeGroup(round.stream().map(Run::transfer).toList());
    session.flush();
    return notTaken(round.stream().filter(run -> run.drive().readable()).toList());
  }

  private List<Run> notTaken(List<Run> runs) throws IOException {
    List<Transfer> echoes =
        runs.stream()
            .map(Run::transfer)
            .map(sent -> new Transfer().aim(sent.id(), sent.address(), sent.length()))
            .toList();
    reader.read(echoes);
    List<Run> missing = new ArrayList<>();
    for (int i = 0; i < runs.size(); i++) {
      Transfer echo = echoes.get(i);
      Run run = runs.get(i);
      if (echo.outcome() == Outcome.OK
          && Arrays.equals(
              echo.data(), 0, echo.length(), run.transfer().data(), 0, echo.length())) {
        run.drive().absorb(echo);
      } else {
        missing.add(run);
      }
    }
    return missing;
  }

  private void writeAlone(Run run, Writes writes) throws IOException {
    Drive drive = run.drive();
    Transfer transfer = run.transfer();
    for (int i = 0; i < RegisterReader.TRIES; i++) {
      beforeExchange.run();
      writes.guard(drive);
      session.write(transfer, drive.answersWrites());
      if (transfer.outcome() == Outcome.OK) {
        drive.absorb(transfer);
        return;
      }
      if (!RegisterReader.worthRetrying(transfer.outcome())) {
        break;
      }
      // No reply is no verdict: only the reply may have been lost, or none was due.
      if (!drive.readable() || notTaken(List.of(run)).isEmpty()) {
        return;
      }
    }
    if (transfer.outcome() == Outcome.SENT) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          drive.name()
              + " did not take "
              + run.names()
              + "; write status_return_level 2 to hear why");
    }
    throw Failures.of(drive.name(), "writing " + run.names(), transfer.outcome());
  }
}
