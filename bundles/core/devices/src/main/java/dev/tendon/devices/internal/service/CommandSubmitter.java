package dev.tendon.devices.internal.service;

import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.devices.internal.bus.BusRequest;
import dev.tendon.devices.internal.bus.BusThread;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.command.Command;
import dev.tendon.devices.internal.command.CommandBatch;
import dev.tendon.devices.internal.command.CommandParser;
import dev.tendon.devices.internal.command.Halts;
import dev.tendon.devices.internal.registers.Failures;
import dev.tendon.devices.internal.safety.Permit;
import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.time.Answer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Converts one message's commands on the caller's thread, and queues them as one batch for each
 * bus.
 */
final class CommandSubmitter {
  private final NodeContext node;
  private final Permit permit;
  private final Map<BusThread, CommandBatch> batches = new LinkedHashMap<>();
  private final List<TendonException> missed = new ArrayList<>(0);

  /** Parses every command, and sends nothing. A joint's shadows get its command too. */
  CommandSubmitter(
      NodeContext node,
      Permit permit,
      Map<String, Map<String, Object>> typed,
      ServoDirectory directory) {
    this.node = node;
    this.permit = permit;
    Map<String, Map<String, Object>> all = ShadowFanout.commands(typed, directory);
    boolean several = all.size() > 1;
    boolean halts = several && all.values().stream().allMatch(Halts::isHalt);
    all.forEach(
        (name, keys) -> {
          try {
            ServoService servo = directory.servo(name);
            Command command = parse(servo, keys, several);
            batches
                .computeIfAbsent(
                    servo.thread(),
                    thread -> new CommandBatch(new ArrayList<>(), permit, halts, new Answer()))
                .commands()
                .add(command);
          } catch (TendonException e) {
            if (!halts) {
              throw e;
            }
            missed.add(Halts.excuse(e));
          }
        });
  }

  /** Throws what the commands would be refused with, by the newest readings. */
  void check() {
    if (!missed.isEmpty()) {
      throw Failures.joined(missed);
    }
    batches.values().forEach(node.checks()::check);
  }

  CompletableFuture<Void> submit() {
    if (batches.size() > 1) {
      batches.forEach(this::checkAhead);
    }
    batches.forEach((thread, batch) -> thread.submit(new BusRequest.Commands(batch)));
    return answer();
  }

  private static Command parse(ServoService servo, Map<String, Object> keys, boolean oneOfMany) {
    Actuator actuator = servo.device().requireActuator();
    try {
      return CommandParser.parse(actuator, keys);
    } catch (TendonException e) {
      throw oneOfMany ? new TendonException(e.code(), servo.name() + ": " + e.getMessage()) : e;
    }
  }

  // Each bus checks its own part as a whole. Across buses, all parts are checked here first.
  private void checkAhead(BusThread thread, CommandBatch batch) {
    boolean settled = !thread.context().requests().hasPressing();
    if (batch.halts()) {
      // A halt waits for no other bus.
      for (Command command : settled ? batch.commands() : List.<Command>of()) {
        try {
          node.checks().check(command, permit);
        } catch (TendonException e) {
          var unused = Halts.excuse(e);
        }
      }
    } else if (settled && !batch.switches()) {
      node.checks().check(batch);
    } else {
      thread.perform(open -> open.commands().rehearse(batch));
    }
  }

  private CompletableFuture<Void> answer() {
    List<CompletableFuture<Void>> answers =
        batches.values().stream().map(batch -> batch.answer().future()).toList();
    if (answers.size() == 1 && missed.isEmpty()) {
      return answers.get(0);
    }
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .handle(
            (nothing, thrown) -> {
              List<Actuator> done = new ArrayList<>();
              for (CommandBatch batch : batches.values()) {
                var unused =
                    batch
                        .answer()
                        .future()
                        .whenComplete(
                            (result, failure) -> {
                              if (failure != null) {
                                missed.add(Futures.failure(failure));
                              } else if (!batch.halts()) {
                                batch.commands().forEach(command -> done.add(command.actuator()));
                              }
                            });
              }
              if (!missed.isEmpty()) {
                throw Failures.inPart(Failures.joined(missed), done);
              }
              return null;
            });
  }
}
