package dev.tendon.api.robot;

import java.util.Map;

/** The servos that answered in one cycle, by name. {@code seq} rises by one each cycle. */
public record Frame(long seq, long timeMs, Map<String, ServoState> servos) {}
