package dev.tendon.api.robot;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The service for all buses and servos of a node. Here and on {@link Bus} and {@link Servo}, a call
 * that returns no future and needs the wire waits for it, and fails with a {@link TendonException}.
 *
 * <p>The bundle that uses it owns the goals that it sends: when that bundle stops, so do its wheels
 * and its courses.
 */
@ProviderType
public interface Robot {
  List<Bus> buses();

  /** The bus of that name, or the only bus if {@code name} is null. */
  Bus bus(@Nullable String name);

  /** Every servo found so far, online or not, by bus and ID. */
  List<Servo> servos();

  /** Refuses the name of a group. */
  Servo servo(String name);

  /**
   * The joints of each group, found or not. {@code all} is among the groups unless a servo has that
   * name. A shadow is in none, as it is part of its joint. A group's name may stand for a servo's
   * in {@link #command}, {@link #check}, {@link #read} and {@link #write}.
   */
  default Map<String, List<String>> groups() {
    return Map.of();
  }

  /** The joints of the group of that name, or else that name alone. */
  default List<String> members(String name) {
    return groups().getOrDefault(name, List.of(name));
  }

  /**
   * Throws what {@link #command} would be refused with, by the newest readings. It sends nothing.
   */
  default void check(Map<String, Map<String, Object>> commands) {}

  /**
   * Checks commands as a whole, then applies them in one cycle. Never throws.
   *
   * @param commands by servo name, with the keys and values of the {@code set} topics, less {@code
   *     transaction}
   * @return done once they are on the wire; a failure is a {@link TendonException}
   */
  CompletableFuture<Void> command(Map<String, Map<String, Object>> commands);

  /**
   * Checks a course against the joints' position and speed limits, then feeds it into the bus
   * cycles. The joints must have torque on, in a position mode. A newer course or goal for any of
   * them ends it.
   */
  Following follow(Course course);

  /**
   * Reads registers by name; an empty list stands for the whole table. If some fail, the
   * exception's data holds the rest.
   */
  Map<String, Map<String, Long>> read(Map<String, List<String>> registersByServo);

  /** Checks raw values as a whole, writes them and confirms that the servos took them. */
  void write(Map<String, Map<String, Long>> valuesByServo);

  /**
   * Stops whatever is in velocity, current or PWM mode, without latching. For a source of commands
   * that has lost its users. Done once that is read back.
   */
  CompletableFuture<Void> stopWheels(String reason);

  /**
   * Brakes one joint at once, without latching, for a source of commands that has ended. It goes
   * ahead of commands that are still waiting, and leaves a joint that a motion or controller has.
   * Never throws.
   *
   * @return done once it stands; a failure is a {@link TendonException}
   */
  default CompletableFuture<Void> stopJoint(String name, String reason) {
    return CompletableFuture.failedFuture(
        new TendonException(ErrorCode.UNSUPPORTED, name + " cannot be stopped alone"));
  }

  /** The names of the servos that a stop has not reached, and that last had torque on. */
  default List<String> unconfirmed() {
    return List.of();
  }
}
