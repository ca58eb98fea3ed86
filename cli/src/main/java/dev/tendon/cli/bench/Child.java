package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A {@code tendon} command in a process of its own. */
final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final String what;
  private final Process process;
  private final CompletableFuture<Void> ready = new CompletableFuture<>();

  /** It is ready once it prints a line that starts with {@code readyLine}. */
  Child(String readyLine, List<String> arguments) throws IOException {
    String install = System.getProperty("tendon.install");
    if (install == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "The benchmark needs its install. Start it with bin/tendon.");
    }
    what = "tendon " + arguments.get(0);
    ProcessBuilder command = new ProcessBuilder(Path.of(install, "bin", "tendon").toString());
    command.command().addAll(arguments);
    process = command.redirectErrorStream(true).start();
    Thread reader = new Thread(() -> listen(readyLine), "tendon-bench-output");
    reader.setDaemon(true);
    reader.start();
  }

  private void listen(String readyLine) {
    String last = "it said nothing";
    try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        last = line.replaceFirst("^tendon: ", "");
        if (line.startsWith(readyLine)) {
          ready.complete(null);
        }
      }
    } catch (IOException e) {
      last = String.valueOf(e.getMessage());
    }
    ready.completeExceptionally(
        new TendonException(ErrorCode.BAD_REQUEST, "`" + what + "` ended: " + last));
  }

  void awaitReady() {
    Futures.await(ready, PATIENCE);
  }

  void type(String line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
    process.getOutputStream().flush();
  }

  /** Lets it stop cleanly, which for a node means leaving its servos safe. */
  @Override
  public void close() {
    // Process.destroy would also close its output, in the middle of its last words.
    process.toHandle().destroy();
    process.onExit().completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    process.destroyForcibly();
  }
}
