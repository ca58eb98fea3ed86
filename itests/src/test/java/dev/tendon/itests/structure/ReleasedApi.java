package dev.tendon.itests.structure;

import dev.tendon.itests.harness.Tendon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A release's API, as {@code itests/released-api/add} recorded it. */
record ReleasedApi(String version) {
  private static final Path FOLDER = Tendon.root().resolve("itests/released-api");
  static final ReleasedApi FIRST = new ReleasedApi("0.1.0");

  static List<ReleasedApi> all() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".txt"))
          .map(name -> new ReleasedApi(name.replace(".txt", "")))
          .toList();
    }
  }

  /** The text of each source file, by its path. */
  Map<String, String> sources() throws IOException {
    Map<String, String> sources = new TreeMap<>();
    for (String file :
        Files.readString(FOLDER.resolve(version + ".txt")).split("(?m)^(?===> )", -1)) {
      String[] pathAndText = file.substring("==> ".length()).split(" <==\n", 2);
      sources.put(pathAndText[0], pathAndText[1]);
    }
    return sources;
  }

  Path build(Path scratch) throws Exception {
    return BundleBuilder.build(scratch, "dev.tendon.api", sources());
  }
}
