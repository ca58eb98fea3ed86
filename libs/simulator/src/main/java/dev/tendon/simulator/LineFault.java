package dev.tendon.simulator;

import java.util.Locale;

/** Something that goes wrong with a reply, or with what the host wrote in one go. */
public enum LineFault {
  /** One bit of a reply is flipped. */
  FLIP_REPLY,
  /** One byte of a reply is missing. */
  DROP_REPLY_BYTE,
  /** A reply breaks off part way. */
  HALF_REPLY,
  /** A reply never arrives. */
  LOSE_REPLY,
  /** Stray bytes, which may look like the start of a header, come before a reply. */
  NOISE,
  /** A reply arrives a byte at a time. */
  SINGLE_BYTES,
  /** A reply is held up, and with it everything behind it. */
  LATE_REPLY,
  /** The adapter returns what the host wrote. */
  ECHO,
  /** One bit of a request is flipped. */
  FLIP_REQUEST,
  /** One byte of a request is missing. */
  DROP_REQUEST_BYTE,
  /** A request never arrives. */
  LOSE_REQUEST;

  /** The fault as the command line spells it, such as {@code flip-reply}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
