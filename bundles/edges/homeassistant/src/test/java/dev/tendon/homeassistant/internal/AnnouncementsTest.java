package dev.tendon.homeassistant.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class AnnouncementsTest {
  private static final Entity PAN = new Entity("pan/torque", "pan", "{1}");
  private static final Entity TILT = new Entity("tilt/torque", "tilt", "{2}");

  private final AtomicLong now = new AtomicLong();
  private final Announcements announcements =
      new Announcements(Map.of(TILT.topic(), "tilt"), now::get);

  @Test
  void sendsOnlyWhatChangedUntilAskedToRepeat() {
    assertThat(changes(PAN, TILT))
        .containsExactly(entry("pan/torque", "{1}"), entry("tilt/torque", "{2}"));
    Entity changed = new Entity(PAN.topic(), "pan", "{3}");
    assertThat(changes(changed, TILT)).containsExactly(entry("pan/torque", "{3}"));
    announcements.repeat();
    assertThat(changes(changed, TILT)).hasSize(2);
  }

  @Test
  void aMissingServoHasFiveSecondsToBeFound() {
    assertThat(changes()).isEmpty();
    pass(4);
    assertThat(changes()).isEmpty();
    pass(1);
    assertThat(changes()).containsExactly(entry("tilt/torque", ""));
    assertThat(changes()).isEmpty();
    assertThat(changes(TILT)).containsExactly(entry("tilt/torque", "{2}"));
  }

  @Test
  void anExpectedServoIsKeptAndItsTimeStartsAnew() {
    assertThat(changes()).isEmpty();
    pass(60);
    assertThat(announcements.changes(new EntityPlanner.Result(List.of(), "tilt"::equals, Set.of())))
        .isEmpty();
    assertThat(changes()).isEmpty();
  }

  @Test
  void aFormerNameGoesAtOnce() {
    assertThat(
            announcements.changes(
                new EntityPlanner.Result(List.of(PAN), any -> false, Set.of("tilt"))))
        .containsExactly(entry("tilt/torque", ""), entry("pan/torque", "{1}"));
  }

  @Test
  void anEntityThatTheServoLacksGoesAtOnce() {
    List<Entity> entities = List.of(new Entity("tilt/led", "tilt", "{4}"));
    assertThat(announcements.changes(new EntityPlanner.Result(entities, any -> true, Set.of())))
        .containsExactly(entry("tilt/torque", ""), entry("tilt/led", "{4}"));
  }

  private Map<String, String> changes(Entity... entities) {
    return announcements.changes(
        new EntityPlanner.Result(List.of(entities), any -> false, Set.of()));
  }

  private void pass(int seconds) {
    now.addAndGet(TimeUnit.SECONDS.toNanos(seconds));
  }
}
