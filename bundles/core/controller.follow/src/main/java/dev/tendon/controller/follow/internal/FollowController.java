package dev.tendon.controller.follow.internal;

import dev.tendon.api.config.ControllerSettings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Joints;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.robot.Robot;
import dev.tendon.settings.controllers.FollowParameters;
import dev.tendon.settings.controllers.FollowParameters.Pair;
import dev.tendon.settings.controllers.RobotLookup;
import java.util.List;
import java.util.stream.IntStream;

/** Gives each follower its leader's position. It ends when a leader can no longer be believed. */
final class FollowController implements Controller {
  private final ControllerSettings settings;
  private final Robot robot;
  private final Joints allJoints;
  private final LoopCheck loops;
  private List<Pair> pairs = List.of();
  private List<Leader> leaders = List.of();
  private List<Follower> followers = List.of();

  FollowController(ControllerSettings settings, Robot robot, Joints allJoints, LoopCheck loops) {
    this.settings = settings;
    this.robot = robot;
    this.allJoints = allJoints;
    this.loops = loops;
  }

  @Override
  public String name() {
    return settings.name();
  }

  @Override
  public List<Claim> claims() {
    // Read at each start, since a group may have changed.
    pairs =
        FollowParameters.read(RobotLookup.parametersOf(settings), new RobotLookup(robot)).pairs();
    return pairs.stream().map(pair -> new Claim(pair.follower(), Quantity.POSITION)).toList();
  }

  @Override
  public void start(List<Joint> joints) {
    leaders =
        pairs.stream()
            .map(pair -> new Leader(robot.servo(pair.leader()), allJoints.named(pair.leader())))
            .toList();
    followers =
        IntStream.range(0, pairs.size())
            .mapToObj(i -> new Follower(joints.get(i), pairs.get(i)))
            .toList();
    loops.admit(name(), pairs);
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    for (int i = 0; i < goals.length; i++) {
      Leader leader = leaders.get(i);
      goals[i] = followers.get(i).nextGoal(leader.position(), leader.speed(), goals[i], dt);
    }
  }

  @Override
  public List<String> outputs() {
    return List.of("joints_approaching", "joints_at_limit");
  }

  @Override
  public void output(double[] values) {
    values[0] = 0;
    values[1] = 0;
    for (int i = 0; i < followers.size(); i++) {
      values[0] += followers.get(i).approaching() ? 1 : 0;
      values[1] += followers.get(i).atLimit() ? 1 : 0;
    }
  }
}
