package dev.tendon.controller.follow.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.control.Controllers;
import dev.tendon.settings.controllers.FollowParameters;
import dev.tendon.settings.controllers.FollowParameters.Pair;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Keeps running controllers from making a loop together, in which joints would chase each other.
 * The file may declare both directions, to be used in turn.
 */
final class LoopCheck {
  private final Controllers controllers;
  private final Map<String, List<Pair>> lastStarted = new HashMap<>();

  LoopCheck(Controllers controllers) {
    this.controllers = controllers;
  }

  synchronized void admit(String name, List<Pair> pairs) {
    Map<String, String> leaders = new HashMap<>();
    Map<String, String> owners = new HashMap<>();
    for (Controllers.Status other : controllers.list()) {
      for (Pair pair : lastStarted.getOrDefault(other.name(), List.of())) {
        if (other.joints().contains(pair.follower())) {
          leaders.put(pair.follower(), pair.leader());
          owners.put(pair.follower(), other.name());
        }
      }
    }
    pairs.forEach(pair -> leaders.put(pair.follower(), pair.leader()));
    for (Pair pair : pairs) {
      Optional<String> loop = FollowParameters.loopFrom(pair.follower(), leaders);
      String other = owners.get(pair.leader());
      if (loop.isPresent() && other != null) {
        throw new TendonException(
            ErrorCode.BUSY, loop.get() + "; end " + other + " with stop_controller first");
      }
    }
    lastStarted.put(name, pairs);
  }
}
