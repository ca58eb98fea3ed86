package dev.tendon.api.wire;

/** How one servo's part of an exchange ended. */
public enum Outcome {
  /** It answered with no error. */
  OK,
  /** It went on the wire, and no reply was due. */
  SENT,
  /** It did not answer in time. */
  TIMEOUT,
  /** Something came back, but no sound reply. */
  CORRUPT,
  /** More than one servo answered to the ID. */
  CLASH,
  RESULT_FAIL,
  INSTRUCTION_ERROR,
  CRC_ERROR,
  DATA_RANGE_ERROR,
  DATA_LENGTH_ERROR,
  DATA_LIMIT_ERROR,
  ACCESS_ERROR,
  /** It reported an error number that the protocol does not define. */
  UNKNOWN_ERROR;

  /** Whether one servo gave a sound reply, with or without an error. */
  public boolean answered() {
    return this != SENT && this != TIMEOUT && this != CORRUPT && this != CLASH;
  }
}
