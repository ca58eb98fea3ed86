package dev.tendon.web.internal.http;

/** Ends a request with an HTTP status and one line that says why. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;
  private final int status;

  public Refusal(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  int status() {
    return status;
  }
}
