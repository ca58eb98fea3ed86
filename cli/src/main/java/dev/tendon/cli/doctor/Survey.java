package dev.tendon.cli.doctor;

import dev.tendon.api.model.Model;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What was seen on a bus, first hand or through a node.
 *
 * @param baud 0 where the rate is set elsewhere
 * @param clashes the IDs that more than one servo answers to
 * @param failures how many of the {@code exchanges} brought no sound reply
 * @param remarks what the line or the node had to say
 */
record Survey(
    int baud,
    List<Seen> servos,
    List<Integer> clashes,
    long exchanges,
    long failures,
    double latencyMs,
    List<Finding> remarks) {
  /**
   * A servo that answered.
   *
   * @param returnDelayUs null if it is not known
   * @param fault null if it reports none
   */
  record Seen(
      int id,
      int baud,
      int modelNumber,
      @Nullable Model model,
      @Nullable Long returnDelayUs,
      @Nullable String fault) {}
}
