package dev.tendon.devices.internal;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.command.Answer;
import dev.tendon.devices.internal.command.Command;
import dev.tendon.devices.internal.command.CommandParser;
import dev.tendon.devices.internal.command.MotionGate;
import dev.tendon.devices.internal.command.Order;
import dev.tendon.devices.internal.cycle.BusWorker;
import dev.tendon.devices.internal.cycle.Request;
import dev.tendon.devices.internal.servo.Drive;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Converts commands on the caller's thread, and queues them as one order for each bus. */
final class Commands {
  private Commands() {}

  static CompletableFuture<Void> submit(
      Map<LiveServo, Map<String, Object>> typed, MotionGate gate) {
    long ticket = gate.ticket();
    Map<BusWorker, Order> orders = new LinkedHashMap<>();
    typed.forEach(
        (servo, keys) ->
            orders
                .computeIfAbsent(
                    servo.worker(), worker -> new Order(new ArrayList<>(), ticket, new Answer()))
                .commands()
                .add(parse(servo, keys, typed.size() > 1)));
    if (orders.size() > 1) {
      checkTogether(orders, gate);
    }
    orders.forEach((worker, order) -> worker.submit(new Request.Commands(order)));
    List<CompletableFuture<Void>> answers =
        orders.values().stream().map(order -> order.answer().future()).toList();
    return answers.size() == 1
        ? answers.get(0)
        : CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new));
  }

  private static Command parse(LiveServo servo, Map<String, Object> keys, boolean oneOfMany) {
    Drive drive = servo.device().requireDrive();
    try {
      return CommandParser.parse(drive, keys);
    } catch (TendonException e) {
      throw oneOfMany ? new TendonException(e.code(), servo.name() + ": " + e.getMessage()) : e;
    }
  }

  // Each bus checks its own part as a whole. Across buses, all parts are checked here first.
  private static void checkTogether(Map<BusWorker, Order> orders, MotionGate gate) {
    orders.forEach(
        (worker, order) -> {
          if (order.switches() || worker.context().inbox().hasPressing()) {
            worker.perform(connection -> connection.rehearse(order));
          } else {
            order.check(gate);
          }
        });
  }
}
