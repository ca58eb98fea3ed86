package dev.tendon.api;

import java.util.function.Consumer;
import org.osgi.annotation.versioning.ConsumerType;

/** Where long work says how far it is, and hears that its caller has gone. */
@ConsumerType
public interface Progress {
  /** Reports a {@code fraction} from 0 to 1. It must not block. */
  void report(double fraction, String message);

  /**
   * Runs {@code action} with the reason if the caller goes away before its answer, as when the
   * broker is lost; at once if it has gone already. Work that moves something must then end, and
   * answer {@code cancelled} once it has. The action must not block.
   */
  default void onCancel(Consumer<String> action) {}
}
