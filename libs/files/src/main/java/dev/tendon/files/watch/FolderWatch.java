package dev.tendon.files.watch;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Tells of files in a folder that were added, rewritten or removed, once they have stayed unchanged
 * for a moment. Symbolic links are followed, hidden files are ignored, and the folder need not
 * exist.
 *
 * <p>It polls, because change notifications miss the targets of links, network file systems and a
 * folder that is replaced.
 */
public final class FolderWatch implements AutoCloseable {
  private static final long POLL_MS = 100;
  private static final long CLOSE_MS = 5_000;

  private final FolderScan scan;
  private final Consumer<Set<Path>> listener;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread thread;

  private FolderWatch(Path folder, FolderScan scan, Consumer<Set<Path>> listener) {
    this.scan = scan;
    this.listener = listener;
    this.thread = new Thread(this::poll, "tendon-watch-" + folder.getFileName());
    thread.setDaemon(true);
  }

  /**
   * Watches for changes from now on. Read the {@link #files} afterwards, and none is missed.
   *
   * @param names picks files by their name without the folder
   * @param listener is given the changed files, removed ones too, on the watch's own thread
   */
  public static FolderWatch start(
      Path folder, Predicate<String> names, Consumer<Set<Path>> listener) {
    return start(folder, names, List::of, listener);
  }

  /** Also watches the files, in any folder, that {@code further} gives at each look. */
  public static FolderWatch start(
      Path folder,
      Predicate<String> names,
      Supplier<Collection<Path>> further,
      Consumer<Set<Path>> listener) {
    FolderWatch watch = new FolderWatch(folder, new FolderScan(folder, names, further), listener);
    watch.thread.start();
    return watch;
  }

  /** The files that were there at the start, with the changes told since, sorted by name. */
  public Set<Path> files() {
    return scan.files();
  }

  private void poll() {
    try {
      while (!closed.await(POLL_MS, TimeUnit.MILLISECONDS)) {
        Set<Path> changed = scan.settledChanges();
        if (!changed.isEmpty()) {
          tell(changed);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void tell(Set<Path> changed) {
    try {
      listener.accept(changed);
    } catch (RuntimeException e) {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
    }
  }

  /** Waits for a running call of the listener, so do not hold a lock that it needs. */
  @Override
  public void close() {
    closed.countDown();
    if (!Thread.currentThread().equals(thread)) {
      try {
        thread.join(CLOSE_MS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
