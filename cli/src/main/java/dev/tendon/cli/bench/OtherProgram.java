package dev.tendon.cli.bench;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.async.Futures;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs another program on the bus. It reports its own rate; the shell reports its CPU time. */
final class OtherProgram {
  private static final Duration GRACE = Duration.ofSeconds(60);
  private static final Pattern TIME = Pattern.compile("(\\d+)m(\\d+(?:[.,]\\d+)?)s");
  private static final int LINES_OF_TIMES = 2;

  private OtherProgram() {}

  static Map<String, Object> measure(
      String command, String port, List<MeasuredServo> bus, double seconds) throws IOException {
    ProcessBuilder shell =
        new ProcessBuilder("sh", "-c", "(eval \"$1\") </dev/null && echo && times", "sh", command)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    Map<String, String> environment = shell.environment();
    environment.put("BENCH_PORT", port);
    environment.put("BENCH_BAUD", Integer.toString(bus.get(0).baud()));
    environment.put(
        "BENCH_IDS",
        bus.stream().map(servo -> Integer.toString(servo.id())).collect(Collectors.joining(",")));
    environment.put("BENCH_SECONDS", Text.number(seconds));
    long start = System.nanoTime();
    Process process = shell.start();
    List<String> lines;
    try {
      lines =
          Futures.await(
              CompletableFuture.supplyAsync(() -> lastLines(process)),
              GRACE.plusMillis((long) (seconds * 1e3)));
    } catch (TendonException e) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      throw failure(command, "did not end; have it run for $BENCH_SECONDS");
    }
    double elapsed = (System.nanoTime() - start) / 1e9;
    int status = process.onExit().join().exitValue();
    if (status != 0) {
      throw failure(command, "ended with status " + status);
    }
    if (lines.size() <= LINES_OF_TIMES || !lines.get(0).matches("\\d{1,9}(\\.\\d+)?")) {
      throw failure(command, "must print its rate in hertz as its last line, such as 1003.5");
    }
    double cpu =
        TIME.matcher(lines.get(LINES_OF_TIMES))
            .results()
            .mapToDouble(
                time ->
                    60 * Double.parseDouble(time.group(1))
                        + Double.parseDouble(time.group(2).replace(',', '.')))
            .sum();
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("command", command);
    figures.put("cycle_hz", Report.round(Double.parseDouble(lines.get(0)), 2));
    figures.put("cpu_cores", Report.round(cpu / elapsed, 3));
    return figures;
  }

  private static List<String> lastLines(Process process) {
    Deque<String> last = new ArrayDeque<>();
    try (Stream<String> lines = process.inputReader(StandardCharsets.UTF_8).lines()) {
      lines
          .filter(line -> !line.isBlank())
          .forEach(
              line -> {
                last.add(line.strip());
                if (last.size() > 1 + LINES_OF_TIMES) {
                  last.remove();
                }
              });
    }
    return List.copyOf(last);
  }

  private static TendonException failure(String command, String what) {
    return new TendonException(
        ErrorCode.BAD_REQUEST, "the peer " + Text.quote(command) + " " + what);
  }
}
