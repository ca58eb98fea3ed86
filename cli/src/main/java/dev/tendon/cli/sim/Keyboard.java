package dev.tendon.cli.sim;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import dev.tendon.api.TendonException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs each line of standard input as a command. The end of input ends nothing else. */
final class Keyboard {
  private static final int LONGEST_LINE = 4096;
  private static final int SIGTTIN = 21;
  private static final long RETRY_NANOS = 500_000_000;

  private Keyboard() {}

  static void listen(UnaryOperator<String> commands, PrintWriter out, PrintWriter err) {
    surviveInBackground();
    Reader in = new InputStreamReader(System.in, StandardCharsets.UTF_8);
    Thread thread =
        new Thread(
            () -> {
              for (String line = nextLine(in); line != null; line = nextLine(in)) {
                try {
                  if (!line.isBlank()) {
                    out.println(commands.apply(line));
                    out.flush();
                  }
                } catch (TendonException e) {
                  err.println("tendon: " + e.getMessage());
                  err.flush();
                }
              }
            },
            "tendon-sim-input");
    thread.setDaemon(true);
    thread.start();
  }

  private static @Nullable String nextLine(Reader in) {
    StringBuilder line = new StringBuilder();
    while (true) {
      try {
        int next = in.read();
        if (next < 0 || next == '\n') {
          return next < 0 && line.isEmpty() ? null : line.toString();
        } else if (line.length() < LONGEST_LINE) {
          line.append((char) next);
        }
      } catch (IOException inBackground) {
        LockSupport.parkNanos(RETRY_NANOS);
      }
    }
  }

  /**
   * A job started with {@code &} is suspended when it reads the terminal, unless it ignores
   * SIGTTIN.
   */
  private static void surviveInBackground() {
    if (!Platform.isLinux() && !Platform.isMac()) {
      return;
    }
    try {
      Pointer ignore = Pointer.createConstant(1L);
      NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
          .getFunction("signal")
          .invokePointer(new Object[] {SIGTTIN, ignore});
    } catch (LinkageError e) {
      // Without native code it still serves TCP, in the foreground.
    }
  }
}
