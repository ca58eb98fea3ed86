package dev.tendon.ports;

/** A process that has a port open. */
public record Holder(long pid, String name) {
  @Override
  public String toString() {
    return name + " (pid " + pid + ")";
  }
}
