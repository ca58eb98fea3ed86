package dev.tendon.api;

import org.osgi.annotation.versioning.ConsumerType;

/** Where long work says how far it is. */
@ConsumerType
public interface Progress {
  /** Reports a {@code fraction} from 0 to 1. It must not block. */
  void report(double fraction, String message);
}
