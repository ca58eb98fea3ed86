package dev.tendon.descriptors;

import static dev.tendon.descriptors.Shipped.ACME;
import static dev.tendon.descriptors.Shipped.lone;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelLibraryTest {
  private static final String H54 = "dev.tendon.model.h54-200";
  private static final String LAYOUTS = "dev.tendon.model.layouts";

  private final AtomicLong now = new AtomicLong();
  private final ModelLibrary library = new ModelLibrary(now::get);
  private final Map<String, DescriptorFile> files = new HashMap<>();
  private final List<String> faults = new ArrayList<>();

  @BeforeEach
  void startBundles() {
    start(LAYOUTS, "pro.servo.yaml", shipped("pro"));
    start(H54, "h54.servo.yaml", shipped("H54-200-S500-R"));
  }

  private static String shipped(String name) {
    return Shipped.FILES.stream()
        .filter(file -> file.source().equals(name + ".servo.yaml"))
        .findFirst()
        .orElseThrow()
        .text();
  }

  private void start(String bundle, String entry, String text) {
    files.put(bundle, new DescriptorFile(bundle + "/" + entry, bundle, text, null));
    library.update(files.values(), faults::add);
  }

  private void save(String name, String text) {
    files.put(name, lone(name, text));
    library.update(files.values(), faults::add);
  }

  private void remove(String name) {
    files.remove(name);
    library.update(files.values(), faults::add);
  }

  private Optional<Model> find(int number) {
    return library.catalog().find(number, 1);
  }

  @Test
  void aChildWaitsForItsParentInAnyOrder() {
    remove(H54);
    save("a", ACME);
    save("other", Shipped.OWN_LAYOUT);
    assertThat(find(60001)).isEmpty();
    start(H54, "h54.servo.yaml", shipped("H54-200-S500-R"));
    assertThat(find(60001)).isPresent();
    assertThat(faults)
        .singleElement()
        .asString()
        .startsWith("a line 3: extends names 'H54-200-S500-R', which is not loaded");
  }

  @Test
  void aBrokenNewcomerLeavesTheCatalogAsItIs() {
    Catalog before = library.catalog();
    save("a", ACME + "colour: red");
    save("b", ACME.replace("60001", "54024"));
    assertThat(library.catalog()).isSameAs(before);
    assertThat(faults).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "name: [",
        ACME + "roles: {id: none}",
        "name: ACME-54\nmodel_number: 54024\nextends: H54-200-S500-R",
        "name: ACME-54\nmodel_number: 60001\nextends: nobody"
      })
  void aBrokenEditKeepsTheLastGoodVersion(String broken) {
    save("a", ACME + "pulses_per_rev: 100");
    Catalog before = library.catalog();
    save("a", broken);
    assertThat(library.catalog()).isSameAs(before);
    save("other", Shipped.OWN_LAYOUT);
    assertThat(find(60001).orElseThrow().pulsesPerRev()).isEqualTo(100);
    assertThat(faults).singleElement().asString().endsWith("(the last good version stays in use)");

    save("a", ACME + "pulses_per_rev: 200");
    assertThat(find(60001).orElseThrow().pulsesPerRev()).isEqualTo(200);
    save("a", broken);
    remove("a");
    assertThat(find(60001)).isEmpty();
    assertThat(faults).hasSize(2);
  }

  @Test
  void aClashNeverDisplacesTheModelInUse() {
    save("z", ACME);
    save("a", ACME.replace("ACME-54", "RIVAL"));
    save("b", ACME.replace("60001", "7").replace("ACME", "acme"));
    save("z", ACME + "pulses_per_rev: 5");
    assertThat(find(60001).orElseThrow().source()).isEqualTo("z");
    assertThat(find(7)).isEmpty();
    assertThat(faults)
        .containsExactly(
            "a line 2: model_number 60001 clashes with ACME-54 in z; give another number, or extend that model for a narrower firmware range",
            "b line 1: name 'acme-54' clashes with ACME-54 in z; choose another name");

    remove("z");
    assertThat(find(60001).orElseThrow().name()).isEqualTo("RIVAL");
  }

  @Test
  void aRivalCannotSeizeAShippedModelDuringASwap() {
    save("a", Shipped.OWN_LAYOUT.replace("60002", "54024"));
    remove(H54);
    assertThat(find(54024)).isEmpty();
    start(H54, "h54.servo.yaml", shipped("H54-200-S500-R"));
    assertThat(find(54024).orElseThrow().source()).isEqualTo(H54);
    assertThat(faults).hasSize(1);
  }

  @Test
  void aShippedModelWinsAClashAtStartUp() {
    files.put("a", lone("a", Shipped.OWN_LAYOUT.replace("60002", "54024")));
    ModelLibrary fresh = new ModelLibrary();
    fresh.update(files.values(), faults::add);
    assertThat(fresh.catalog().find(54024, 1).orElseThrow().source()).isEqualTo(H54);
  }

  @Test
  void firmwareRangesThatDoNotMeetShareANumber() {
    save("old", ACME + "max_firmware: 9");
    save("new", ACME.replace("ACME-54", "NEW") + "min_firmware: 10");
    assertThat(faults).isEmpty();
    assertThat(library.catalog().find(60001, 9).orElseThrow().name()).isEqualTo("ACME-54");
    assertThat(library.catalog().find(60001, 10).orElseThrow().name()).isEqualTo("NEW");
  }

  @Test
  void aCycleRejectsEachFileInIt() {
    files.put("a", lone("a", "name: A\nmodel_number: 1\nextends: B"));
    save("b", "name: B\nmodel_number: 2\nextends: A");
    assertThat(faults)
        .containsExactly(
            "a line 3: extends names 'B', which was rejected; mend b",
            "b line 3: extends makes a cycle: A -> B -> A; name another parent");
  }

  @Test
  void ancestryIsLimited() {
    for (int i = 0; i < 40; i++) {
      save(
          "f" + i,
          "name: M%d\nmodel_number: %<d\nextends: %s"
              .formatted(i, i == 0 ? "H54-200-S500-R" : "M" + (i - 1)));
    }
    assertThat(find(30)).isPresent();
    assertThat(find(31)).isEmpty();
    assertThat(faults.get(0)).isEqualTo("f31 line 3: over the limit of 32 ancestors");
  }

  @ParameterizedTest
  @ValueSource(strings = {"h54.servo.yaml", "renamed.servo.yaml"})
  void aBundleSwappedForABrokenOneKeepsItsModel(String entry) {
    Model before = find(54024).orElseThrow();
    remove(H54);
    start(H54, entry, "name: [");
    assertThat(find(54024)).hasValue(before);
    assertThat(faults).singleElement().asString().startsWith(H54 + "/" + entry + " line 1");
  }

  @Test
  void aBundleThatLeftLongAgoIsForgotten() {
    remove(H54);
    now.addAndGet(Duration.ofMinutes(1).toNanos());
    start(H54, "h54.servo.yaml", "name: [");
    assertThat(find(54024)).isEmpty();
  }

  @Test
  void aLayoutThatWouldBreakItsModelsIsNotTakenUp() {
    Model before = find(54024).orElseThrow();
    remove(LAYOUTS);
    faults.clear();
    start(LAYOUTS, "pro.servo.yaml", shipped("pro").replace("address: 596", "address: 597"));
    assertThat(find(54024)).hasValue(before);
    assertThat(faults).singleElement().asString().contains("would break H54-200-S500-R", "overlap");
  }
}
