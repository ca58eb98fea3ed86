package dev.tendon.files.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderWatchTest {
  @TempDir Path root;
  private Path folder;
  private Path file;
  private FolderScan scan;

  @BeforeEach
  void startWithOneFile() throws IOException {
    folder = Files.createDirectory(root.resolve("watched"));
    file = Files.writeString(folder.resolve("a.txt"), "one");
    scan = new FolderScan(folder, name -> name.endsWith(".txt"), List::of);
  }

  private List<Path> changesOver(int looks) {
    return IntStream.range(0, looks).boxed().flatMap(i -> scan.settledChanges().stream()).toList();
  }

  @Test
  void isSilentAboutOldOtherAndHiddenFiles() throws IOException {
    Files.writeString(folder.resolve("b.bak"), "x");
    Files.writeString(folder.resolve(".#a.txt"), "x");
    Files.createDirectory(folder.resolve("folder.txt"));
    assertThat(changesOver(40)).isEmpty();
    assertThat(scan.files()).containsExactly(file);
  }

  @Test
  void waitsForAGrowingFileWithoutHoldingUpOthers() throws IOException {
    Path other = Files.writeString(folder.resolve("b.txt"), "x");
    List<Path> told = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      Files.writeString(file, "more", StandardOpenOption.APPEND);
      told.addAll(changesOver(2));
    }
    assertThat(told).containsExactly(other);
    assertThat(changesOver(5)).containsExactly(file);
  }

  @Test
  void noticesARewriteOfTheSameSizeAndTime() throws IOException {
    FileTime time = Files.getLastModifiedTime(file);
    Files.setLastModifiedTime(Files.writeString(file, "two"), time);
    assertThat(changesOver(5)).containsExactly(file);
  }

  @Test
  void takesASaveByDeleteAndRenameForOneChange() throws IOException {
    Path draft = Files.writeString(folder.resolve("a.tmp"), "two");
    Files.delete(file);
    assertThat(changesOver(2)).isEmpty();
    assertThat(scan.files()).containsExactly(file);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    assertThat(changesOver(5)).containsExactly(file);
  }

  @Test
  void followsALinkToItsTarget() throws IOException {
    Path target = Files.writeString(root.resolve("target"), "one");
    Path link = Files.createSymbolicLink(folder.resolve("link.txt"), target);
    assertThat(changesOver(40)).containsExactly(link);
    Files.writeString(target, "other");
    assertThat(changesOver(5)).containsExactly(link);
    Files.delete(target);
    assertThat(changesOver(5)).containsExactly(link);
    assertThat(scan.files()).containsExactly(file);
  }

  @Test
  void outlivesItsFolder() throws IOException {
    Files.delete(file);
    Files.delete(folder);
    assertThat(changesOver(5)).containsExactly(file);
    assertThat(scan.files()).isEmpty();
    Files.createDirectory(folder);
    Files.writeString(file, "back");
    assertThat(changesOver(5)).containsExactly(file);
  }

  @Test
  void tellsOnAThreadThatEndsOnClosing() throws Exception {
    CompletableFuture<Thread> teller = new CompletableFuture<>();
    try (FolderWatch watch =
        FolderWatch.start(
            folder, name -> true, changed -> teller.complete(Thread.currentThread()))) {
      Files.delete(file);
      assertThat(teller.get(20, TimeUnit.SECONDS).isAlive()).isTrue();
      assertThat(watch.files()).isEmpty();
    }
    assertThat(teller.get().isAlive()).isFalse();
  }
}
