package dev.tendon.api.config;

import java.util.Map;

/**
 * One entry of {@code controllers} in {@code tendon.yaml}.
 *
 * @param parameters its keys but for {@code type}, as maps, lists and text
 */
public record ControllerSettings(
    String name, String type, Map<String, Object> parameters, int line) {}
