package dev.tendon.api.robot;

/**
 * Why a servo was last stopped.
 *
 * @param cause one word for programs, such as {@code limit} or {@code owner_ended}. Later releases
 *     may add causes
 */
public record LastStop(String cause, String message, long timeMs) {}
