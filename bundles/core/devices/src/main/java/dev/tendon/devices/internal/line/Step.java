package dev.tendon.devices.internal.line;

import java.io.IOException;

/** A piece of work on the wire. */
public interface Step {
  void run() throws IOException;
}
