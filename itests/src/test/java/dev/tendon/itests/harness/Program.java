package dev.tendon.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A child process whose output is kept. Closing it ends it. */
public final class Program implements AutoCloseable {
  private final List<String> command;
  private final Process process;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final List<Thread> readers;

  private Program(ProcessBuilder builder) throws IOException {
    command = List.copyOf(builder.command());
    process = builder.start();
    readers =
        List.of(collect(process.getInputStream(), out), collect(process.getErrorStream(), err));
  }

  /** Prefer {@link Rig#start}, which also ends the program. */
  public static Program start(ProcessBuilder builder) {
    try {
      return new Program(builder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Result run(String... command) {
    return run(new ProcessBuilder(command));
  }

  /** Runs a program to its end, with no input. */
  public static Result run(ProcessBuilder builder) {
    try (Program program = start(builder)) {
      return program.endInput().awaitExit();
    }
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public String out() {
    return out.toString(StandardCharsets.UTF_8);
  }

  public String err() {
    return err.toString(StandardCharsets.UTF_8);
  }

  /** Standard output, then standard error. */
  public String output() {
    return out() + err();
  }

  /** Writes a line to standard input. */
  public Program type(String line) {
    try {
      OutputStream input = process.getOutputStream();
      input.write((line + "\n").getBytes(StandardCharsets.UTF_8));
      input.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(toString(), e);
    }
    return this;
  }

  public Program endInput() {
    try {
      process.getOutputStream().close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** Waits until either stream has shown some text; fails at once if the program ends without. */
  public Program awaitOutput(String text) {
    Waits.until(() -> "'" + text + "' from " + this, () -> output().contains(text) || !isAlive());
    if (!isAlive()) {
      awaitExit();
    }
    assertThat(output()).as("output of %s", command).contains(text);
    return this;
  }

  public Result awaitExit() {
    Waits.until(
        () -> "the end of " + this,
        () -> !isAlive() && readers.stream().noneMatch(Thread::isAlive));
    return new Result(process.exitValue(), out(), err());
  }

  /** Sends a signal, such as {@code INT}, {@code KILL} or {@code STOP}. */
  public Program signal(String name) {
    run("sh", "-c", "kill -s \"$0\" \"$1\"", name, Long.toString(pid())).succeeds();
    return this;
  }

  /** Sends SIGTERM and waits for the end. */
  public Result stop() {
    // Process.destroy would also close the streams, and lose the last words.
    process.toHandle().destroy();
    return awaitExit();
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  @Override
  public String toString() {
    return command + (isAlive() ? "" : " (exit " + process.exitValue() + ")") + "\n" + output();
  }

  private static Thread collect(InputStream from, OutputStream to) {
    Thread reader =
        new Thread(
            () -> {
              try (from) {
                from.transferTo(to);
              } catch (IOException closed) {
                // The process is gone.
              }
            });
    reader.setDaemon(true);
    reader.start();
    return reader;
  }
}
