package dev.tendon.api;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A refusal or failure whose message names the cause and the cure, fit to show to a user. */
public final class TendonException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorCode code;
  private final transient @Nullable Object data;

  public TendonException(ErrorCode code, String message) {
    this(code, message, null);
  }

  public TendonException(ErrorCode code, String message, @Nullable Object data) {
    // No stack trace: these are answers, and a flood of bad commands must stay cheap.
    super(message, null, true, false);
    this.code = code;
    this.data = data;
  }

  public ErrorCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  /** The part of the result that was obtained all the same, as plain data. */
  public Optional<Object> data() {
    return Optional.ofNullable(data);
  }
}
