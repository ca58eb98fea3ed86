package dev.tendon.api.config;

/** A user name and its password, which never shows in {@link #toString}. */
public record Login(String username, String password) {
  @Override
  public String toString() {
    return username;
  }
}
