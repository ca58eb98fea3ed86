package dev.tendon.homeassistant.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AnnouncedNamesTest {
  @TempDir Path home;

  @Test
  void namesOutliveTheRunAndTheLastTakesTheFileAway() {
    new AnnouncedNames(home).add("arm");
    AnnouncedNames later = new AnnouncedNames(home);
    assertThat(later.all()).containsExactly("arm");
    later.remove("arm");
    assertThat(home.resolve("data")).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[",
        "{\"version\":2,\"nodes\":[\"arm\"]}",
        "{\"version\":1,\"nodes\":[\"+\"]}"
      })
  void aFileThatCannotBeUsedWithdrawsNothing(String content) throws IOException {
    Files.writeString(
        Files.createDirectory(home.resolve("data")).resolve("homeassistant.json"), content);
    assertThat(new AnnouncedNames(home).all()).isEmpty();
  }
}
