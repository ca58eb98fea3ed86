package dev.tendon.ports;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads from Linux's process table who has a port open. Other users' processes are hidden. */
final class Holders {
  private static final Pattern PARENT = Pattern.compile("(?m)^PPid:\\s*(\\d+)");
  private static final Pattern TERMINAL_INDEX = Pattern.compile("(?m)^tty-index:\\s*(\\d+)");

  private final Path proc;
  private final Path device;
  private final Set<Long> open = new TreeSet<>();
  private final Set<Long> locking = new HashSet<>();
  private final Set<Long> serving = new HashSet<>();

  private Holders(Path proc, Path device) {
    this.proc = proc;
    this.device = device;
  }

  /** The processes that would compete with this one for the device's bytes. */
  static List<Holder> of(Path proc, Path device) {
    return new Holders(proc, device).find();
  }

  private List<Holder> find() {
    for (Path process : entries(proc, "[0-9]*")) {
      long pid = Long.parseLong(String.valueOf(process.getFileName()));
      entries(process.resolve("fd"), "*").forEach(descriptor -> inspect(pid, descriptor));
    }
    long self = ProcessHandle.current().pid();
    Set<Long> harmless = new HashSet<>();
    if (SerialPorts.isPseudoTerminal(device)) {
      // A simulator, or the script that started it, keeps our end open only to keep it alive.
      serving.forEach(pid -> addWithAncestors(pid, harmless));
      addWithAncestors(self, harmless);
    }
    harmless.add(self);
    return open.stream()
        .filter(pid -> locking.contains(pid) || !harmless.contains(pid))
        .map(pid -> new Holder(pid, read(pid, "comm").strip().replaceAll("\\p{Cc}", "?")))
        .toList();
  }

  private void inspect(long pid, Path descriptor) {
    Path target;
    try {
      target = Files.readSymbolicLink(descriptor);
    } catch (IOException closedMeanwhile) {
      return;
    }
    String details = "fdinfo/" + descriptor.getFileName();
    if (target.equals(device)) {
      open.add(pid);
      if (read(pid, details).contains("lock:")) {
        locking.add(pid);
      }
    } else if (target.endsWith("ptmx")) {
      Matcher index = TERMINAL_INDEX.matcher(read(pid, details));
      if (!index.find() || device.endsWith(index.group(1))) {
        serving.add(pid);
      }
    }
  }

  private void addWithAncestors(long pid, Set<Long> family) {
    if (family.add(pid)) {
      Matcher parent = PARENT.matcher(read(pid, "status"));
      if (parent.find()) {
        addWithAncestors(Long.parseLong(parent.group(1)), family);
      }
    }
  }

  private String read(long pid, String file) {
    try {
      return new String(Files.readAllBytes(proc.resolve(pid + "/" + file)), StandardCharsets.UTF_8);
    } catch (IOException endedMeanwhile) {
      return "";
    }
  }

  /** A folder's entries, or none if it is missing or closed to us. */
  static List<Path> entries(Path folder, String glob) {
    List<Path> found = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(folder, glob)) {
      stream.forEach(found::add);
      return found;
    } catch (IOException | DirectoryIteratorException e) {
      return List.of();
    }
  }
}
