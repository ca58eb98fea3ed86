package dev.tendon.text;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;

/** The bounds on every message and file. */
public final class Limits {
  public static final int MAX_BYTES = 1 << 20;
  public static final int MAX_NESTING = 32;
  public static final int MAX_WAITING_REQUESTS = 256;

  private Limits() {}

  public static TendonException tooLarge(String what) {
    return new TendonException(
        ErrorCode.TOO_LARGE, what + " is over the limit of 1 MiB; make it smaller");
  }
}
