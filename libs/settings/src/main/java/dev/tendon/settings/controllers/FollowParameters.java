package dev.tendon.settings.controllers;

import dev.tendon.api.config.JointType;
import dev.tendon.formats.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A {@code follow} entry, with its groups written out. */
public record FollowParameters(List<Pair> pairs) {
  public static final String TYPE = "follow";

  private static final List<String> TUNING =
      List.of("scale", "offset_deg", "offset_mm", "approach_rpm", "approach_mm_s");
  private static final double SMALLEST = 0.001;
  private static final double LARGEST = 1_000_000;
  // 45 degrees a second, which is the top speed of a move that is given no duration.
  private static final double APPROACH_RPM = 7.5;
  private static final double APPROACH_MM_S = 20;

  /**
   * The follower's goal is {@code offset + scale * leader}. All values are in SI units.
   *
   * @param approach the speed at which the follower closes a gap
   */
  public record Pair(
      String follower, String leader, double scale, double offset, double approach) {}

  public static FollowParameters read(YamlValue entry, JointLookup lookup) {
    ParameterMap shared = new ParameterMap(entry, tuningAnd("joints"));
    YamlValue joints = shared.require("joints", "{follower: leader}");
    if (!joints.isMapping() || joints.entries().isEmpty()) {
      throw joints.error(
          "joints must pair each follower with its leader, as in {follower: leader}");
    }
    List<Pair> pairs = new ArrayList<>();
    Map<String, String> leaders = new HashMap<>();
    joints
        .entries()
        .forEach(
            (name, value) -> {
              for (Pair pair : pairsOf(name, value, shared, lookup)) {
                if (leaders.put(pair.follower(), pair.leader()) != null) {
                  throw value.error(
                      "'%s' follows twice; give it one leader".formatted(pair.follower()));
                }
                Optional<String> loop = loopFrom(pair.follower(), leaders);
                if (loop.isPresent()) {
                  throw value.error(loop.get() + "; give it a leader that moves by itself");
                }
                pairs.add(pair);
              }
            });
    requireUnits(shared, pairs.stream().map(Pair::follower).toList(), lookup);
    return new FollowParameters(List.copyOf(pairs));
  }

  /** Describes how a joint comes to follow itself, if it does. */
  public static Optional<String> loopFrom(String follower, Map<String, String> leaders) {
    List<String> between = new ArrayList<>();
    String next = leaders.get(follower);
    while (next != null && !next.equals(follower) && !between.contains(next)) {
      between.add(next);
      next = leaders.get(next);
    }
    return follower.equals(next)
        ? Optional.of(
            "'%s' would follow itself%s"
                .formatted(
                    follower,
                    between.isEmpty() ? "" : ", by way of " + String.join(" and ", between)))
        : Optional.empty();
  }

  private static List<Pair> pairsOf(
      String name, YamlValue value, ParameterMap shared, JointLookup lookup) {
    List<String> followers = lookup.joints(value, name);
    ParameterMap own = value.isMapping() ? new ParameterMap(value, tuningAnd("leader")) : shared;
    YamlValue leader = value.isMapping() ? own.require("leader", "leader_elbow") : value;
    List<String> leaders = ParameterMap.joints(leader, lookup);
    if (leaders.size() != 1 && leaders.size() != followers.size()) {
      throw leader.error(
          "'%s' is given %s leaders for %s; give one for each joint, or one for all"
              .formatted(
                  name,
                  leaders.size(),
                  followers.size() == 1 ? "one joint" : followers.size() + " joints"));
    }
    if (value.isMapping()) {
      requireUnits(own, followers, lookup);
    }
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < followers.size(); i++) {
      pairs.add(
          pair(followers.get(i), leaders.get(i % leaders.size()), value, own, shared, lookup));
    }
    return pairs;
  }

  private static Pair pair(
      String follower,
      String leader,
      YamlValue place,
      ParameterMap own,
      ParameterMap shared,
      JointLookup lookup) {
    JointType type = lookup.type(follower);
    JointType leaderType = lookup.type(leader);
    if (type != leaderType && own.get("scale").isEmpty() && shared.get("scale").isEmpty()) {
      throw place.error(
          "one of '%s' and '%s' turns and the other slides; give a scale in %s for each %s, as in %s: {leader: %s, scale: 0.5}"
              .formatted(
                  follower,
                  leader,
                  type.positionUnit(),
                  leaderType.positionUnit(),
                  follower,
                  leader));
    }
    double sharedScale = shared.get("scale").map(FollowParameters::scale).orElse(1.0);
    double scale = own.get("scale").map(FollowParameters::scale).orElse(sharedScale);
    String offsetKey = "offset_" + type.positionUnit();
    double offset =
        own.number(offsetKey, -LARGEST, LARGEST, shared.number(offsetKey, -LARGEST, LARGEST, 0));
    String approachKey = "approach_" + type.speedUnit();
    double usual = type == JointType.ROTARY ? APPROACH_RPM : APPROACH_MM_S;
    double approach =
        own.number(
            approachKey, SMALLEST, LARGEST, shared.number(approachKey, SMALLEST, LARGEST, usual));
    return new Pair(
        follower,
        leader,
        scale * (type.toSi(1) / leaderType.toSi(1)),
        type.toSi(offset),
        type.toSi(type.perSecond(approach)));
  }

  private static double scale(YamlValue value) {
    if (value.isMapping() || value.isList()) {
      throw value.error(
          "scale takes one number; a joint's own stands beside its leader, as in elbow: {leader: leader_elbow, scale: 2}");
    }
    if (value.number() == 0) {
      throw value.error(
          "with a scale of 0 nothing follows; give another, or a negative one to mirror");
    }
    return ParameterMap.within(value, -LARGEST, LARGEST);
  }

  /** A key in a unit that none of the followers has would be ignored. */
  private static void requireUnits(ParameterMap keys, List<String> followers, JointLookup lookup) {
    for (JointType type : JointType.values()) {
      if (followers.stream().map(lookup::type).noneMatch(type::equals)) {
        JointType theirs = lookup.type(followers.get(0));
        refuse(keys, "offset_" + type.positionUnit(), "offset_" + theirs.positionUnit());
        refuse(keys, "approach_" + type.speedUnit(), "approach_" + theirs.speedUnit());
      }
    }
  }

  private static void refuse(ParameterMap keys, String key, String instead) {
    Optional<YamlValue> value = keys.get(key);
    if (value.isPresent()) {
      throw value.get().error("%s is not in the follower's unit; give %s".formatted(key, instead));
    }
  }

  private static List<String> tuningAnd(String key) {
    return Stream.concat(Stream.of(key), TUNING.stream()).toList();
  }
}
