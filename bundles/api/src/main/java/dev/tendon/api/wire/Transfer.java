package dev.tendon.api.wire;

/**
 * One servo's part of an exchange: what to send or fetch, and how it went. Reusable, so that a
 * cycle makes no garbage.
 */
public final class Transfer {
  private int id;
  private int address;
  private int length;
  private byte[] data = new byte[32];
  private Outcome outcome = Outcome.TIMEOUT;
  private boolean alert;

  /** Aims this at {@code length} bytes from {@code address}, and forgets the last outcome. */
  public Transfer aim(int id, int address, int length) {
    this.id = id;
    this.address = address;
    this.length = length;
    if (data.length < length) {
      data = new byte[length];
    }
    finish(Outcome.TIMEOUT, false);
    return this;
  }

  public int id() {
    return id;
  }

  public int address() {
    return address;
  }

  public int length() {
    return length;
  }

  /**
   * The buffer itself. Its first {@link #length} bytes are those to write, or those read if the
   * outcome is OK.
   */
  public byte[] data() {
    return data;
  }

  public Outcome outcome() {
    return outcome;
  }

  /** Whether the reply flagged a hardware fault, which says nothing about the outcome. */
  public boolean alert() {
    return alert;
  }

  public void finish(Outcome outcome, boolean alert) {
    this.outcome = outcome;
    this.alert = alert;
  }
}
