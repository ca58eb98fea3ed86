package dev.tendon.devices.internal.registers;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.devices.internal.registers.WriteBatch.Run;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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

  /**
   * Sends the values in group writes, which nobody confirms. The batches leave in order, in one
   * piece.
   */
  public void send(WriteBatch... batches) throws IOException {
    for (WriteBatch writes : batches) {
      for (List<Run> round : writes.rounds()) {
        session.writeGroup(round.stream().map(Run::transfer).toList());
      }
    }
    session.flush();
  }

  /**
   * A group write that is held back for the next request, or for {@link #flush}. It makes no
   * garbage.
   */
  public void sendWithNextRequest(List<Transfer> transfers) throws IOException {
    session.writeGroup(transfers);
  }

  public void flush() throws IOException {
    session.flush();
  }

  /** One attempt at a register after which the reply may come from elsewhere, or not at all. */
  public Outcome writeOnce(Actuator actuator, Role role, long value) throws IOException {
    Register register = actuator.registers().get(role);
    Transfer transfer = Span.of(register).from(actuator.id());
    register.encode(value, transfer.data(), 0);
    // Waiting for a reply also gives the EEPROM its time, so one is always awaited.
    session.write(transfer, true);
    return transfer.outcome();
  }

  public Outcome instruct(Actuator actuator, Instruction instruction) throws IOException {
    Transfer transfer = new Transfer().aim(actuator.id(), 0, 0);
    session.instruct(instruction, transfer, actuator.answersWrites());
    return transfer.outcome();
  }

  /** As {@link #tryWrite}, but throws if any servo failed. */
  public void write(WriteBatch writes) throws IOException {
    Collection<TendonException> failures = tryWrite(writes).values();
    if (!failures.isEmpty()) {
      throw Failures.joined(failures);
    }
  }

  /**
   * Writes and confirms, and returns why each servo that failed did so. Such a servo is sent
   * nothing further.
   */
  public Map<Actuator, TendonException> tryWrite(WriteBatch writes) throws IOException {
    Map<Actuator, TendonException> failed = new LinkedHashMap<>();
    for (List<Run> all : writes.rounds()) {
      List<Run> round = all.stream().filter(run -> !failed.containsKey(run.actuator())).toList();
      for (Run run : round.size() > 1 ? writeTogether(round, writes) : round) {
        try {
          writeAlone(run, writes);
        } catch (TendonException e) {
          failed.put(run.actuator(), e);
        }
      }
    }
    return failed;
  }

  // Returns the runs that were not taken. Sent alone, they draw a reply that says why.
  private List<Run> writeTogether(List<Run> round, WriteBatch writes) throws IOException {
    beforeExchange.run();
    round.forEach(run -> writes.guard(run.actuator()));
    session.writeGroup(round.stream().map(Run::transfer).toList());
    session.flush();
    return notTaken(round.stream().filter(run -> run.actuator().readable()).toList());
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
        run.actuator().absorb(echo);
      } else {
        missing.add(run);
      }
    }
    return missing;
  }

  private void writeAlone(Run run, WriteBatch writes) throws IOException {
    Actuator actuator = run.actuator();
    Transfer transfer = run.transfer();
    for (int i = 0; i < RegisterReader.TRIES; i++) {
      beforeExchange.run();
      writes.guard(actuator);
      session.write(transfer, actuator.answersWrites());
      if (transfer.outcome() == Outcome.OK) {
        actuator.absorb(transfer);
        return;
      }
      if (!RegisterReader.worthRetrying(transfer.outcome())) {
        break;
      }
      // The write may have arrived although no reply did, so read it back.
      if (!actuator.readable() || notTaken(List.of(run)).isEmpty()) {
        return;
      }
    }
    if (transfer.outcome() == Outcome.SENT) {
      throw new TendonException(
          ErrorCode.SERVO_ERROR,
          actuator.name()
              + " did not take "
              + run.names()
              + "; write status_return_level 2 to hear why");
    }
    throw Failures.of(actuator.name(), "writing " + run.names(), transfer.outcome());
  }
}
