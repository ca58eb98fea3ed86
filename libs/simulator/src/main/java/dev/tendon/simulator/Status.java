package dev.tendon.simulator;

/** The error numbers of a status packet. */
final class Status {
  static final int OK = 0;
  static final int RESULT_FAIL = 1;
  static final int INSTRUCTION = 2;
  static final int CRC = 3;
  static final int RANGE = 4;
  static final int LENGTH = 5;
  static final int LIMIT = 6;
  static final int ACCESS = 7;
  static final int ALERT = 0x80;

  private Status() {}
}
