package dev.tendon.devices.internal.registers;

import java.io.IOException;

/** A piece of work on the wire. */
public interface Step {
  void run() throws IOException;
}
