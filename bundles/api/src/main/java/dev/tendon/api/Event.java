package dev.tendon.api;

import org.jspecify.annotations.Nullable;

/**
 * Something that happened, for people and programs to notice.
 *
 * @param type such as {@code servo_offline}
 * @param servo the servo's name, if the event is about one
 */
public record Event(String type, @Nullable String servo, String message, long timeMs) {
  public Event(String type, @Nullable String servo, String message) {
    this(type, servo, message, System.currentTimeMillis());
  }
}
