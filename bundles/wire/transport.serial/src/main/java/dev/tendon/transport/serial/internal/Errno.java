package dev.tendon.transport.serial.internal;

import dev.tendon.ports.SerialPorts;
import java.nio.file.Path;
import java.util.List;

/** The system's error numbers, and what they mean for a serial port. */
final class Errno {
  static final int INTERRUPTED = 4;
  static final int TRY_AGAIN = 11;

  private static final int NOT_PERMITTED = 1;
  private static final int NO_FILE = 2;
  private static final int NO_ADDRESS = 6;
  private static final int NO_ACCESS = 13;
  private static final int BUSY = 16;
  private static final int NO_DEVICE = 19;
  private static final int NOT_A_TERMINAL = 25;
  private static final int TRY_AGAIN_ON_BSD = 35;

  private Errno() {}

  static String explainOpen(int error, String address, SerialPorts ports) {
    return switch (error) {
      case NO_FILE, NO_ADDRESS, NO_DEVICE -> ports.missing(address);
      case NOT_PERMITTED, NO_ACCESS -> SerialPorts.forbidden(address, Path.of(address));
      case BUSY, TRY_AGAIN, TRY_AGAIN_ON_BSD ->
          ports.problem(address).orElseGet(() -> SerialPorts.busy(address, List.of()));
      case NOT_A_TERMINAL -> SerialPorts.notSerial(address);
      default -> cannotOpen(error, address);
    };
  }

  static String cannotOpen(int error, String address) {
    return "Serial port %s cannot be opened (system error %d); unplug the adapter and plug it in again"
        .formatted(address, error);
  }
}
