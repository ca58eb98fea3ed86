package dev.tendon.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WatchViewTest {
  private static final Map<String, Object> ROTARY = Map.of("position_deg", 90, "velocity_rpm", 1.5);
  private static final Map<String, Object> LINEAR = Map.of("position_mm", 12.5, "velocity_mm_s", 3);

  private final WatchView view = new WatchView();

  @Test
  void eachUnitHasItsColumnsOnlyWhereAJointHasIt() {
    view.update(Map.of("pan", ROTARY, "grip", LINEAR), 0);
    assertThat(table("pan")).contains(" deg rpm A ").doesNotContain("mm");
    assertThat(table("grip")).contains("mode mm mm/s A ").doesNotContain("deg");
    assertThat(table("pan", "grip"))
        .contains("deg rpm mm mm/s", "pan - - 90.00 1.50 - - ", "grip - - - - 12.50 3.00 ");
  }

  @Test
  void aLineHasTheKeysOfTheJointsState() {
    assertThat(WatchView.line("pan", ROTARY))
        .startsWith("pan position_deg=90.00 velocity_rpm=1.50 current_a=-");
    assertThat(WatchView.line("grip", LINEAR))
        .startsWith("grip position_mm=12.50 velocity_mm_s=3.00 current_a=-");
  }

  @Test
  void theToolIsShownUntilItsPoseIsStale() {
    assertThat(view.tool(0)).isEmpty();
    view.updateTool(Map.of("position_m", List.of(0.4, 0, -0.25), "rpy_deg", List.of(0, 90, 0)), 0);
    assertThat(view.tool(1))
        .contains("tool position_m=0.40000,0.00000,-0.25000 rpy_deg=0.00,90.00,0.00");
    assertThat(view.tool(WatchView.STALE_NANOS)).isEmpty();
  }

  private String table(String... names) {
    List<Map<String, Object>> servos =
        Stream.of(names).map(name -> Map.<String, Object>of("name", name, "online", true)).toList();
    return view.table(servos, 0).replaceAll(" +", " ");
  }
}
