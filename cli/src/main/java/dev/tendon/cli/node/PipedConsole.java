package dev.tendon.cli.node;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;

/**
 * Runs console commands from a pipe or file, a line at a time. Karaf's own console would mix
 * prompts and escape codes into their output, and always exit with 0.
 */
final class PipedConsole {
  private static final String SESSION_FACTORY = "org.apache.karaf.shell.api.console.SessionFactory";
  private static final String SESSION = "org.apache.karaf.shell.api.console.Session";
  private static final Set<String> LAST_WORDS = Set.of("logout", "exit", "quit");
  private static final Duration SETTLING = Duration.ofSeconds(4);
  private static final long RETRY_MS = 50;

  // Taken before the console replaces them with streams that lead back to its sessions.
  private final InputStream in = System.in;
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;

  private final Container container;
  private long startNanos;
  private volatile boolean failed;

  PipedConsole(Container container) {
    this.container = container;
  }

  /** Reads standard input on a thread of its own, and stops the node at its end. */
  void start() {
    startNanos = System.nanoTime();
    Thread reader = new Thread(this::run, "tendon-console");
    reader.setDaemon(true);
    reader.start();
  }

  boolean failed() {
    return failed;
  }

  private void run() {
    try {
      Object factory =
          ContainerServices.ofType(container, SESSION_FACTORY)
              .orElseThrow(
                  () ->
                      new IOException(
                          "The console did not start. See data/log/tendon.log in the home folder."));
      Object session =
          Objects.requireNonNull(
              ContainerServices.call(
                  factory, SESSION_FACTORY, "create", InputStream.nullInputStream(), out, err));
      BufferedReader lines = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        String command = line.replace("\uFEFF", "").strip();
        if (LAST_WORDS.contains(command) || container.stopping()) {
          break;
        }
        execute(session, command);
      }
    } catch (IOException | InterruptedException | InvocationTargetException e) {
      report(e);
    } finally {
      container.requestStop();
    }
  }

  private void execute(Object session, String command) throws InterruptedException {
    while (true) {
      try {
        if (ContainerServices.call(session, SESSION, "execute", command)
            instanceof CharSequence result) {
          out.println(result);
        }
        out.flush();
        return;
      } catch (InvocationTargetException e) {
        if (!mayStillArrive(e, command)) {
          report(e);
          return;
        }
        Thread.sleep(RETRY_MS);
      }
    }
  }

  /** Some bundles add their commands in the background. No part of a line may run twice. */
  private boolean mayStillArrive(InvocationTargetException failure, String line) {
    String firstWord = line.split("\\s", 2)[0];
    return ("Command not found: " + firstWord).equals(rootCause(failure).getMessage())
        && System.nanoTime() - startNanos < SETTLING.toNanos();
  }

  private void report(Exception failure) {
    Throwable cause = rootCause(failure);
    failed = true;
    err.println("tendon: " + Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
  }

  private static Throwable rootCause(Throwable failure) {
    return failure.getCause() == null ? failure : rootCause(failure.getCause());
  }
}
