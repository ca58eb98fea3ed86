package dev.tendon.api.motion;

import java.util.List;

/**
 * Where some joints go together, with no times. One point is a target, which they reach as in a
 * {@code move}. Several are a smooth path in even steps, the first of them at the start.
 *
 * @param points each has a position for every joint, in degrees or millimetres
 * @param gentleSeconds the least time to take where the request gives none; 0 leaves that to the
 *     joints' speeds
 */
public record JointPath(List<String> joints, List<List<Double>> points, double gentleSeconds) {}
