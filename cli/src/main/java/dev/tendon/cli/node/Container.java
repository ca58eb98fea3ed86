package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.karaf.main.Main;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/** Karaf, running in this JVM on a working folder that is new for each run. */
final class Container implements AutoCloseable {
  /** Higher start levels are the console's. */
  private static final int NODE_LEVEL = 89;

  private static final int CONSOLE_LEVEL = 100;
  private static final long TIMEOUT_MS = 20_000;

  /** The park bundle gives up within this time, and the others' time counts from then. */
  private static final long PARK_TIMEOUT_MS = 21_000;

  /** A wrapper or a closing terminal may send one signal twice. */
  private static final long ECHO_NANOS = TimeUnit.MILLISECONDS.toNanos(150);

  /** Only against a hang, so long enough for an interpreter on a slow board. */
  private static final long LAUNCH_TIMEOUT_MS = 300_000;

  private static final Pattern STARTUP_ENTRY = Pattern.compile(".*=\\s*(\\d{1,4})\\s*");

  private final Path install;
  private final boolean console;
  private final Karaf karaf = new Karaf();
  private final CountDownLatch stopRequested = new CountDownLatch(1);
  private final CountDownLatch launched = new CountDownLatch(1);
  private volatile boolean started;
  private volatile long stopRequestedAt;
  private volatile boolean hurried;

  Container(Path install, boolean console) {
    this.install = install;
    this.console = console;
  }

  /** Installs the bundles, which then start on the framework's own thread. */
  void boot(NodeHome home, Map<String, String> flags) throws IOException {
    Path work = home.freshContainerFolder(install);
    copyConfiguration(Files.createDirectory(work.resolve("etc")));
    setProperties(home, work, flags);
    keepTerminalClean();
    try {
      karaf.launch();
      // Karaf ends its launch on another thread, which must not find the framework stopped.
      if (!launched.await(LAUNCH_TIMEOUT_MS, TimeUnit.MILLISECONDS)) {
        throw new TimeoutException("Karaf's launcher is stuck");
      }
      framework()
          .getBundleContext()
          .registerService(
              BooleanSupplier.class,
              () -> hurried,
              FrameworkUtil.asDictionary(Map.of("tendon.exit", "hurried")));
      if (console) {
        CurrentSubjectWeaver.registerIfNeeded(framework().getBundleContext());
      } else {
        ShippedUrls.register(framework().getBundleContext(), install.resolve("system"));
      }
    } catch (Exception e) {
      throw new TendonException(
          ErrorCode.INTERNAL_ERROR,
          "The container did not start: "
              + e.getMessage()
              + ". If "
              + install
              + " is damaged, unpack Tendon again.");
    }
    Thread watcher = new Thread(this::watchForStop, "tendon-container-watch");
    watcher.setDaemon(true);
    watcher.start();
  }

  /** Starts the console's bundles, then runs {@code afterwards}. */
  void openConsole(Runnable afterwards) {
    framework()
        .adapt(FrameworkStartLevel.class)
        .setStartLevel(CONSOLE_LEVEL, done -> afterwards.run());
  }

  /** Whether someone types at standard input, which {@code bin/tendon} knows better than Java. */
  static boolean onTerminal() {
    return Boolean.getBoolean("tendon.terminal");
  }

  /** Whether every bundle of the node has had its turn to start. */
  boolean started() {
    return started;
  }

  boolean stopping() {
    return stopRequested.getCount() == 0;
  }

  synchronized void requestStop() {
    if (!stopping()) {
      stopRequestedAt = System.nanoTime();
      stopRequested.countDown();
    }
  }

  /** A signal asks for the exit. A second one ends the parking, so that the joints hold. */
  synchronized void signalled() {
    if (stopping() && System.nanoTime() - stopRequestedAt > ECHO_NANOS) {
      hurried = true;
    }
    requestStop();
  }

  /** Waits for a signal, or for the framework to be stopped from within. */
  void awaitStopRequest() throws InterruptedException {
    stopRequested.await();
  }

  /** The system bundle's context, which is gone once the framework has stopped. */
  Optional<BundleContext> context() {
    return Optional.ofNullable(framework().getBundleContext());
  }

  boolean isActive(String symbolicName) {
    return isIn(symbolicName, Bundle.ACTIVE);
  }

  private boolean isIn(String symbolicName, int states) {
    return context().stream()
        .flatMap(context -> Arrays.stream(context.getBundles()))
        .anyMatch(
            bundle ->
                symbolicName.equals(bundle.getSymbolicName()) && (bundle.getState() & states) != 0);
  }

  /** Stops the bundles, highest start level first. */
  @Override
  public void close() throws InterruptedException {
    Framework framework = karaf.getFramework();
    if (framework == null) {
      return;
    }
    try {
      framework.stop();
    } catch (BundleException e) {
      throw uncleanStop(String.valueOf(e.getMessage()));
    }
    awaitParking();
    if (framework.waitForStop(TIMEOUT_MS).getType() == FrameworkEvent.WAIT_TIMEDOUT) {
      throw uncleanStop("a bundle took more than " + TIMEOUT_MS / 1000 + " s");
    }
  }

  private void awaitParking() throws InterruptedException {
    long start = System.nanoTime();
    try {
      while (isIn("dev.tendon.park", Bundle.ACTIVE | Bundle.STOPPING)
          && System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(PARK_TIMEOUT_MS)) {
        Thread.sleep(10);
      }
    } catch (IllegalStateException stopped) {
      // The framework has gone, and its context with it.
    }
  }

  private static TendonException uncleanStop(String cause) {
    return new TendonException(
        ErrorCode.TIMEOUT,
        "The node did not stop cleanly: " + cause + ". Check that no wheel still turns.");
  }

  private Framework framework() {
    return karaf.getFramework();
  }

  private void watchForStop() {
    try {
      framework().waitForStop(0);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    requestStop();
  }

  // Karaf writes to its etc folder, and the install is never written.
  private void copyConfiguration(Path etc) throws IOException {
    try (Stream<Path> files = Files.list(install.resolve("etc"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = etc.resolve(file.getFileName());
        if (!console && file.getFileName().toString().startsWith("startup")) {
          Files.write(
              copy,
              Files.readAllLines(file).stream().filter(line -> !listsConsoleBundle(line)).toList());
        } else {
          Files.write(copy, Files.readAllBytes(file));
        }
      }
    }
  }

  private static boolean listsConsoleBundle(String line) {
    Matcher entry = STARTUP_ENTRY.matcher(line);
    return entry.matches() && Integer.parseInt(entry.group(1)) > NODE_LEVEL;
  }

  private void setProperties(NodeHome home, Path work, Map<String, String> flags)
      throws IOException {
    System.setProperty("tendon.home", home.path().toString());
    flags.forEach(
        (name, value) ->
            System.setProperty(name.equals("demo") ? "tendon.demo" : "tendon.flag." + name, value));
    System.setProperty("karaf.home", install.toString());
    System.setProperty("karaf.base", work.toString());
    System.setProperty("karaf.data", work.toString());
    System.setProperty("karaf.etc", work.resolve("etc").toString());
    System.setProperty("karaf.instances", work.resolve("instances").toString());
    System.setProperty("karaf.log", home.logFolder().toString());
    System.setProperty("karaf.handle.sigterm", "false");
    System.setProperty("karaf.startLocalConsole", Boolean.toString(console && onTerminal()));
    // Karaf would poll for its data folder, and on missing it exit without waiting for the bundles.
    System.setProperty("karaf.lock.delay", Integer.toString(Integer.MAX_VALUE));
    NativeFolder.useOrElseTemporary(work.resolve("tmp"));
  }

  // Pax Logging takes over java.util.logging when it starts.
  private static void keepTerminalClean() {
    LogManager.getLogManager().reset();
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) ->
            Logger.getLogger(Container.class.getName())
                .log(Level.SEVERE, "Thread " + thread.getName() + " died of " + failure, failure));
  }

  /** Karaf's launcher, held below the console's start levels. */
  private final class Karaf extends Main {
    Karaf() {
      super(new String[0]);
    }

    @Override
    protected void setStartLevel(int level) {
      if (!stopping()) {
        getFramework()
            .adapt(FrameworkStartLevel.class)
            .setStartLevel(Math.min(level, NODE_LEVEL), done -> started = level >= NODE_LEVEL);
      }
      if (level >= NODE_LEVEL) {
        launched.countDown();
      }
    }
  }
}
