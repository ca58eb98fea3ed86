package dev.tendon.simulator;

import java.util.Arrays;

/** Passes each call on to all listeners of a bus, with no garbage. The bus's lock guards it. */
final class Listeners implements SimListener {
  private SimListener[] all = {};

  void add(SimListener listener) {
    all = Arrays.copyOf(all, all.length + 1);
    all[all.length - 1] = listener;
  }

  boolean any() {
    return all.length > 0;
  }

  @Override
  public void received(Journal.Packet packet) {
    for (SimListener listener : all) {
      listener.received(packet);
    }
  }

  @Override
  public void written(SimServo servo, long nanos, String register, long value) {
    for (SimListener listener : all) {
      listener.written(servo, nanos, register, value);
    }
  }

  @Override
  public void refused(SimServo servo, long nanos, int address, int error) {
    for (SimListener listener : all) {
      listener.refused(servo, nanos, address, error);
    }
  }

  @Override
  public void read(SimServo servo, long nanos, String register, long value) {
    for (SimListener listener : all) {
      listener.read(servo, nanos, register, value);
    }
  }

  @Override
  public void steered(SimServo servo, long nanos, double from, double to, double speed) {
    for (SimListener listener : all) {
      listener.steered(servo, nanos, from, to, speed);
    }
  }

  @Override
  public void restarted(SimServo servo, long nanos) {
    for (SimListener listener : all) {
      listener.restarted(servo, nanos);
    }
  }
}
