package dev.tendon.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

/** What a program that has ended left behind. */
public record Result(int exit, String out, String err) {
  /** Asserts exit status 0, and returns standard output. */
  public String succeeds() {
    assertThat(exit).as("exit status of %s", this).isZero();
    return out;
  }

  /** Asserts a failure with exactly one line on standard error, and returns that line. */
  public String failsWithOneLine() {
    assertThat(exit).as("exit status of %s", this).isNotZero();
    assertThat(err.lines()).as("standard error").hasSize(1);
    assertThat(err).doesNotContain("Exception");
    return err.strip();
  }
}
