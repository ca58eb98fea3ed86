package dev.tendon.api.robot;

import org.osgi.annotation.versioning.ConsumerType;

/** Sees the raw bytes of a bus. */
@ConsumerType
public interface LineTap {
  /**
   * Called on the bus thread, which it must not hold up. The array is reused, so copy what is
   * needed.
   */
  void bytes(boolean sent, byte[] bytes, int offset, int length);
}
