package dev.tendon.model.loader.internal;

import dev.tendon.descriptors.DescriptorFile;
import dev.tendon.files.watch.FolderWatch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The descriptors that lie in a folder, each as it was when it last settled. */
final class DeployedDescriptors {
  private final Map<Path, DescriptorFile> files = new HashMap<>();
  private final FolderWatch watch;

  /** Returns once it has read the files that are there already. */
  DeployedDescriptors(Path folder, Runnable onChange) {
    watch =
        FolderWatch.start(
            folder,
            DescriptorFile::isDescriptor,
            changed -> {
              read(changed);
              onChange.run();
            });
    read(watch.files());
  }

  synchronized List<DescriptorFile> files() {
    return List.copyOf(files.values());
  }

  void close() {
    watch.close();
  }

  // Only these: another file may be half written just now.
  private synchronized void read(Set<Path> changed) {
    for (Path path : changed) {
      String name = String.valueOf(path.getFileName());
      if (Files.isRegularFile(path)) {
        files.put(path, DescriptorFile.read(name, name, () -> Files.newInputStream(path)));
      } else {
        files.remove(path);
      }
    }
  }
}
