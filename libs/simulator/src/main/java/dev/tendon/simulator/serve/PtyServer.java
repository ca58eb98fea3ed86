package dev.tendon.simulator.serve;

import com.sun.jna.Platform;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimLine;
import dev.tendon.simulator.SimServo;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/**
 * Serves a bus on a pseudo-terminal, which clients open as a serial port through a symbolic link.
 */
public final class PtyServer implements SimServer {
  private static final long IDLE_NANOS = 20_000_000;
  private static final int FACTORY_BAUD = 57_600;

  private record Plugged(Pty pty, Pump pump) {}

  private final SimBus bus;
  private final Path link;
  private final byte[] bytes = new byte[Pty.BUFFER_BYTES];
  private @Nullable Plugged plugged;

  private PtyServer(SimBus bus, Path link) {
    this.bus = bus;
    this.link = link.toAbsolutePath();
  }

  /** Makes the link, which is removed again by {@link #close}. */
  public static PtyServer start(SimBus bus, Path link) throws IOException {
    if (!Platform.isLinux() || !Platform.is64Bit()) {
      throw new IOException("pseudo-terminals need 64-bit Linux; serve on TCP instead");
    }
    PtyServer server = new PtyServer(bus, link);
    try {
      server.replug();
    } catch (LinkageError e) {
      throw new IOException(
          "cannot load the native code for pseudo-terminals ("
              + e.getMessage()
              + "); serve on TCP instead",
          e);
    }
    return server;
  }

  @Override
  public String address() {
    return link.toString();
  }

  @Override
  public synchronized void replug() throws IOException {
    if (plugged != null) {
      return;
    }
    removeStaleLink();
    int baud = bus.servos().stream().findFirst().map(SimServo::baud).orElse(FACTORY_BAUD);
    Pty pty = new Pty(baud);
    try {
      Files.createSymbolicLink(link, pty.device());
    } catch (IOException e) {
      pty.close();
      throw new IOException("cannot make the link " + link + ": " + cause(e), e);
    }
    SimLine line = new SimLine(bus, baud);
    Runnable wakeOnTime = () -> PtyLibc.prctl(PtyLibc.PR_SET_TIMERSLACK, 1, 0, 0, 0);
    plugged = new Plugged(pty, new Pump("tendon-sim-pty", wakeOnTime, () -> step(pty, line)));
  }

  @Override
  public synchronized void unplug() {
    Plugged old = plugged;
    if (old == null) {
      return;
    }
    plugged = null;
    old.pump().stop(() -> {});
    try (Pty pty = old.pty()) {
      if (Files.isSymbolicLink(link) && Files.readSymbolicLink(link).equals(pty.device())) {
        Files.delete(link);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot remove the link " + link, e);
    }
  }

  private void step(Pty pty, SimLine line) {
    long wait = line.nanosUntilDue(System.nanoTime());
    if (wait <= Pump.SPIN_NANOS) {
      Pump.spinUntilDue(line);
      pty.write(bytes, line.take(bytes, 0, bytes.length, System.nanoTime()));
    } else if (pty.await(Math.min(wait - Pump.SPIN_NANOS, IDLE_NANOS))) {
      long arrived = System.nanoTime();
      int count = pty.read(bytes);
      line.sampleBaud(clientBaud(pty));
      line.receive(bytes, 0, count, arrived);
    } else if (wait == Long.MAX_VALUE) {
      line.sampleBaud(clientBaud(pty));
    }
  }

  /** To a terminal a rate of 0 means "hang up", so no servo may understand it. */
  private static int clientBaud(Pty pty) {
    return Math.max(1, pty.baud());
  }

  /**
   * Removes what a killed simulator left: a link to a terminal that is gone, or is newer than the
   * link.
   */
  private void removeStaleLink() throws IOException {
    if (!Files.isSymbolicLink(link) || !Files.readSymbolicLink(link).startsWith("/dev/pts")) {
      return;
    }
    FileTime made = Files.getLastModifiedTime(link, LinkOption.NOFOLLOW_LINKS);
    if (Files.exists(link)
        && made.compareTo((FileTime) Files.getAttribute(link, "unix:ctime")) >= 0) {
      throw new IOException(
          link + " is in use by another program; stop it, or choose another path");
    }
    Files.delete(link);
  }

  private static String cause(IOException e) {
    if (e instanceof FileAlreadyExistsException) {
      return "something of that name exists; choose another path";
    } else if (e instanceof NoSuchFileException) {
      return "its folder does not exist; create it, or choose another path";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied; choose a folder that you can write to";
    }
    return e.getMessage() + "; choose another path";
  }
}
