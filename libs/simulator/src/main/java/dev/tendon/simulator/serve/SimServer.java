package dev.tendon.simulator.serve;

import java.io.Closeable;
import java.io.IOException;

/** A way into a simulated bus from outside the JVM. Any thread may use it. */
public interface SimServer extends Closeable {
  /** What a client opens: a path, or {@code HOST:PORT}. */
  String address();

  /** Breaks the connection and takes the address away. The servos carry on. */
  void unplug();

  /** Brings the same address back. */
  void replug() throws IOException;

  @Override
  default void close() {
    unplug();
  }
}
