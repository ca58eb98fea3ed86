package dev.tendon.motion.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.motion.JointPath;
import dev.tendon.api.motion.Planner;
import dev.tendon.api.robot.Course;
import dev.tendon.api.robot.Safety;
import dev.tendon.motion.internal.request.OfferedPlanner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlannerTest extends OperationsFixture {
  private static final String TO_90 = "{'servos': {'a': {'position_deg': 90}}, 'duration_s': 2}";
  private static final double RADIUS = 40;

  private final List<Runnable> waiting = new ArrayList<>();

  record Plugin(
      String name,
      List<String> keys,
      BiFunction<Map<String, Object>, ToDoubleFunction<String>, JointPath> planning)
      implements Planner {
    @Override
    public String summary() {
      return "For a test";
    }

    @Override
    public JointPath plan(Map<String, Object> arguments, ToDoubleFunction<String> start) {
      return planning.apply(arguments, start);
    }
  }

  private OfferedPlanner offer(
      BiFunction<Map<String, Object>, ToDoubleFunction<String>, JointPath> planning) {
    OfferedPlanner planner = new OfferedPlanner(new Plugin("arc", List.of("size"), planning));
    planned.clear();
    planned.add(operations.add(planner));
    return planner;
  }

  /** Half a circle in the plane of a and b, in steps of 6 degrees of arc. */
  private static JointPath arc(Map<String, Object> arguments, ToDoubleFunction<String> start) {
    return new JointPath(
        List.of("a", "b"),
        IntStream.rangeClosed(0, 30)
            .mapToObj(
                i ->
                    List.of(
                        start.applyAsDouble("a") + RADIUS * Math.sin(Math.PI * i / 30),
                        start.applyAsDouble("b") + RADIUS * (1 - Math.cos(Math.PI * i / 30))))
            .toList(),
        0);
  }

  private static double offTheArc(Course course, double seconds, double fromA) {
    return Math.hypot(
            course.positionDeg(0, seconds) - fromA, course.positionDeg(1, seconds) - RADIUS)
        - RADIUS;
  }

  @Test
  void onePointIsAMoveThatTakesThePlannersGentleTimeAndIsAnsweredAsOne() {
    offer(
        (arguments, start) -> {
          assertThat(arguments).containsOnlyKeys("size");
          return new JointPath(List.of("a"), List.of(List.of(10.0)), 3);
        });
    CompletableFuture<?> answer = call("arc", "{'size': 1, 'tolerance_deg': 2}");

    assertThat(robot.run().course.positionDeg(0, 1.5)).isCloseTo(5, within(1e-9));
    pass(
        3.5,
        () ->
            robot.angles.put("a", robot.run().course.positionDeg(0, robot.run().seconds()) - 1.5));
    assertThat(data(answer)).isEqualTo("{'duration_s':3.0,'servos':{'a':{'position_deg':8.5}}}");
  }

  @Test
  void aPathIsKeptBetweenItsPointsAndTimedByTheMinimumJerkLaw() {
    offer(PlannerTest::arc);
    assertThat(call("arc", "{'duration_s': 4}")).isNotDone();

    Course course = robot.run().course;
    assertThat(course.durationSeconds()).isEqualTo(4);
    for (int i = 0; i <= 1000; i++) {
      double u = i / 1000.0;
      double along = Math.PI * u * u * u * (10 - 15 * u + 6 * u * u);
      // Straight lines between the points would be 0.055 off.
      assertThat(offTheArc(course, 4 * u, 0)).isCloseTo(0, within(0.005));
      assertThat(course.positionDeg(0, 4 * u)).isCloseTo(RADIUS * Math.sin(along), within(0.005));
    }
    assertThat(course.positionDeg(0, 0.01)).isCloseTo(0, within(1e-3));
    assertThat(course.positionDeg(1, 4)).isEqualTo(2 * RADIUS);
  }

  @Test
  void withoutADurationAPathPeaksAt45DegreesASecond() {
    offer(PlannerTest::arc);
    assertThat(call("arc", "{}")).isNotDone();

    assertThat(robot.run().course.durationSeconds())
        .isCloseTo(1.875 * Math.PI * RADIUS / 45, within(0.03));
  }

  @Test
  void tooFastAPathIsRefusedWithADurationThatWorks() {
    offer(PlannerTest::arc);

    assertThat(refused(ErrorCode.OUT_OF_RANGE, call("arc", "{'duration_s': 1}")))
        .contains("b would reach", "give duration_s 1.31 or more");
    assertThat(robot.runs).isEmpty();
    assertThat(call("arc", "{'duration_s': 1.31}")).isNotDone();
  }

  @Test
  void jointsThatStillMoveComeToRestAtThePathsStartBeforeItBegins() {
    offer(PlannerTest::arc);
    CompletableFuture<?> older = call("move", TO_90);
    pass(1, () -> robot.angles.put("a", robot.run().course.positionDeg(0, robot.run().seconds())));
    assertThat(call("arc", "{'duration_s': 4}")).isNotDone();

    refused(ErrorCode.SUPERSEDED, older);
    Course course = robot.run().course;
    assertThat((course.positionDeg(0, 1e-6) - 45) / 1e-6).isCloseTo(84.375, within(0.01));
    double approach = course.durationSeconds() - 4;
    assertThat(approach).isEqualTo(0.5);
    for (int i = 0; i <= 100; i++) {
      assertThat(offTheArc(course, approach + i * 0.04, 45)).isCloseTo(0, within(0.005));
    }
  }

  @Test
  void aPlannerThatFailsLeavesARunningMotionAlone() {
    CompletableFuture<?> older = call("move", TO_90);
    offer(
        (arguments, start) -> {
          throw new TendonException(ErrorCode.OUT_OF_RANGE, "too far");
        });
    assertThat(refused(ErrorCode.OUT_OF_RANGE, call("arc", "{}"))).isEqualTo("too far");
    offer(
        (arguments, start) -> {
          throw new NoClassDefFoundError("Matrix");
        });
    assertThat(refused(ErrorCode.INTERNAL_ERROR, call("arc", "{}"))).contains("arc", "Matrix");
    offer((arguments, start) -> null);
    refused(ErrorCode.INTERNAL_ERROR, call("arc", "{}"));
    for (JointPath broken :
        List.of(
            new JointPath(List.of("a"), List.of(), 0),
            new JointPath(List.of("a", "a"), List.of(List.of(1.0, 1.0)), 0),
            new JointPath(List.of("a"), List.of(List.of(1.0, 2.0)), 0),
            new JointPath(List.of("a"), List.of(List.of(0.0), List.of(Double.NaN)), 0),
            new JointPath(List.of("a"), List.of(List.of(1.0)), Double.NaN))) {
      offer((arguments, start) -> broken);
      assertThat(refused(ErrorCode.INTERNAL_ERROR, call("arc", "{}"))).contains("a path needs");
    }

    assertThat(older).isNotDone();
    assertThat(robot.runs).hasSize(1);
  }

  private CompletableFuture<?> slowArc() {
    workers = waiting::add;
    if (planned.isEmpty()) {
      offer(PlannerTest::arc);
    }
    return call("arc", "{'name': 'mine'}");
  }

  @Test
  void cancelWaitsForNoPlannerAndWhatItCancelsNeverStarts() {
    for (String which : List.of("{}", "{'name': 'mine'}", "{'servos': ['b']}")) {
      CompletableFuture<?> answer = slowArc();
      data(call("cancel", which));
      waiting.remove(0).run();

      assertThat(refused(ErrorCode.CANCELLED, answer)).contains("never started");
    }
    assertThat(robot.runs).isEmpty();
  }

  @Test
  void aCancelOfAnotherJointLeavesAPlanAlone() {
    robot.angles.put("c", 0.0);
    CompletableFuture<?> answer = slowArc();
    data(call("cancel", "{'servos': ['c']}"));
    waiting.remove(0).run();

    assertThat(answer).isNotDone();
    data(call("cancel", "{'name': 'mine'}"));
    assertThat(robot.run().cancelled).isTrue();
    refused(ErrorCode.CANCELLED, answer);
  }

  @Test
  void aSlowPlanNeverTakesOverFromANewerMotion() {
    CompletableFuture<?> first = slowArc();
    CompletableFuture<?> second = slowArc();
    waiting.remove(1).run();
    waiting.remove(0).run();
    refused(ErrorCode.SUPERSEDED, first);
    assertThat(second).isNotDone();

    CompletableFuture<?> third = slowArc();
    CompletableFuture<?> move = call("move", TO_90);
    waiting.remove(0).run();
    refused(ErrorCode.SUPERSEDED, third);
    assertThat(move).isNotDone();
  }

  @Test
  void aPlanDoesNotOutliveAStopItsPlannerOrItsTime() {
    OfferedPlanner planner = offer(PlannerTest::arc);
    CompletableFuture<?> stopped = slowArc();
    robot.latch = new Safety.State(false, false, null, 1);
    waiting.remove(0).run();
    refused(ErrorCode.STOPPED, stopped);

    CompletableFuture<?> late = slowArc();
    pass(26, () -> {});
    refused(ErrorCode.TIMEOUT, late);
    waiting.remove(0).run();

    CompletableFuture<?> withdrawn = slowArc();
    operations.remove(planner);
    waiting.remove(0).run();
    assertThat(refused(ErrorCode.CANCELLED, withdrawn)).contains("withdrawn");
    assertThat(robot.runs).isEmpty();
  }
}
