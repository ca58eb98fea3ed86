package dev.tendon.transport.serial.internal;

import java.util.function.Supplier;

/** Runs the first use of a native library. */
final class Libraries {
  private Libraries() {}

  /**
   * Both libraries make a thread that lasts as long as the process. It inherits the context class
   * loader, and would keep a swapped bundle's classes alive through it.
   */
  static <T> T load(Supplier<T> firstUse) {
    Thread thread = Thread.currentThread();
    ClassLoader context = thread.getContextClassLoader();
    thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
    try {
      return firstUse.get();
    } finally {
      thread.setContextClassLoader(context);
    }
  }
}
