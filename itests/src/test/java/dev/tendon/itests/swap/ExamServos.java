package dev.tendon.itests.swap;

import dev.tendon.itests.harness.ExamContainer;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimListener;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.PtyServer;
import dev.tendon.simulator.serve.TcpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.OptionUtils;

/**
 * Serves a {@link Cart}'s buses from Pax Exam's own JVM, for as long as that runs. The test inside
 * the container learns what they were sent from a file with a line for each write.
 */
final class ExamServos {
  private ExamServos() {}

  static Option[] container() throws IOException {
    Path folder = Files.createDirectories(Tendon.root().resolve("itests/target/exam"));
    Path writes = Files.createTempFile(folder, "writes", ".txt");
    String serial = PtyServer.start(bus("main", writes), Path.of(writes + ".tty")).address();
    String tcp = TcpServer.start(bus("far", writes), 0).address();
    return OptionUtils.combine(
        ExamContainer.options(Map.of("serial", serial)),
        CoreOptions.systemProperty("far").value(tcp),
        CoreOptions.systemProperty("writes").value(writes.toString()));
  }

  private static SimBus bus(String name, Path writes) {
    SimBus bus = Cart.Side.holding(name, SimBus.of(Tendon.catalog(), Cart.SERVOS)).bus();
    bus.addListener(
        new SimListener() {
          @Override
          public void written(SimServo servo, long nanos, String register, long value) {
            String line = "%s-%s %s %s\n".formatted(name, servo.id(), register, value);
            try {
              Files.writeString(writes, line, StandardOpenOption.APPEND);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        });
    return bus;
  }
}
