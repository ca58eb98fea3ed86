package dev.tendon.cli.doctor;

import dev.tendon.api.Progress;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.model.Role;
import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import dev.tendon.ports.TelnetGreeting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Examines a bus that nobody else is using. It only pings and reads. */
final class WireSurvey {
  static final int FACTORY_BAUD = 57_600;

  private static final int IDS = 253;
  private static final int PING_REPLY_BYTES = 14;
  private static final int ECHOED_PING_BYTES = 10;
  // With more garbled IDs than this, the line is noisy whoever is asked.
  private static final int MOST_CLASHES = 24;
  private static final int TRIES = 5;
  private static final int MOST_TRIALS = 300;
  private static final long TRIAL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Link link;
  private final Session session;
  private final Catalog catalog;
  private final Progress progress;
  private final Transfer transfer = new Transfer();
  private final List<Survey.Seen> servos = new ArrayList<>();
  private final Set<Integer> clashes = new TreeSet<>();
  private long exchanges;
  private long failures;
  private double latencyMs;

  WireSurvey(Link link, Protocol protocol, Catalog catalog, Progress progress) {
    this.link = link;
    this.catalog = catalog;
    this.progress = progress;
    session = protocol.attach(link, FACTORY_BAUD);
  }

  /**
   * Tries the baud rates until servos answer, and goes on while one of {@code expected} is missing.
   *
   * @param asked the rate to try first, or 0
   * @param everyBaud go on to the last rate in any case
   */
  Survey run(int asked, Set<Integer> expected, boolean everyBaud) throws IOException {
    List<Finding> remarks = new ArrayList<>();
    List<Integer> bauds = link.baudAdjustable() ? candidates(asked) : List.of(asked);
    int busBaud = 0;
    boolean answered = false;
    for (int baud : bauds) {
      if (link.baudAdjustable() && !link.setBaud(baud)) {
        if (baud == asked) {
          remarks.add(
              Finding.problem(
                  "baud",
                  "The port cannot run at "
                      + baud
                      + " baud; choose a rate that the adapter supports"));
        }
        continue;
      }
      progress.report(
          (double) bauds.indexOf(baud) / bauds.size(),
          baud == 0 ? "looking for servos" : "trying " + baud + " baud");
      session.baudChanged(baud == 0 ? FACTORY_BAUD : baud);
      for (int id : ids()) {
        identify(id, baud);
      }
      if (!answered && !(servos.isEmpty() && clashes.isEmpty())) {
        answered = true;
        busBaud = baud;
        trial();
      }
      if (answered && !everyBaud && expected.stream().allMatch(this::heard)) {
        break;
      }
    }
    if (!answered) {
      session.diagnosis().ifPresent(why -> remarks.add(Finding.problem("line", why)));
    }
    return new Survey(
        busBaud, servos, List.copyOf(clashes), exchanges, failures, latencyMs, remarks);
  }

  private boolean heard(int id) {
    return clashes.contains(id) || servos.stream().anyMatch(servo -> servo.id() == id);
  }

  /** The slowest rate comes last, as listening at it takes longest. */
  private List<Integer> candidates(int asked) {
    Stream<Integer> known =
        catalog.models().stream()
            .flatMap(model -> model.baudRates().stream())
            .sorted(
                Comparator.<Integer, Boolean>comparing(baud -> baud < FACTORY_BAUD)
                    .thenComparing(baud -> baud));
    return Stream.concat(Stream.of(asked, FACTORY_BAUD), known)
        .filter(baud -> baud > 0)
        .distinct()
        .toList();
  }

  private Set<Integer> ids() throws IOException {
    long before = session.count(Session.Counter.BYTES_RECEIVED);
    List<Identity> found = session.pingAll(() -> false);
    long unexplained =
        session.count(Session.Counter.BYTES_RECEIVED)
            - before
            - (long) found.size() * PING_REPLY_BYTES;
    Set<Integer> ids = new TreeSet<>();
    found.forEach(identity -> ids.add(identity.id()));
    if (unexplained > ECHOED_PING_BYTES
        && session.diagnosis().filter(TelnetGreeting.DIAGNOSIS::equals).isEmpty()) {
      // Servos with one ID garble each other, and only asking each ID alone tells which.
      Set<Integer> garbled = new TreeSet<>();
      for (int id = 0; id < IDS && garbled.size() <= MOST_CLASHES; id++) {
        session.ping(transfer.aim(id, 0, 3), false);
        if (transfer.outcome() != Outcome.TIMEOUT) {
          (transfer.outcome() == Outcome.OK ? ids : garbled).add(id);
        }
      }
      if (garbled.size() <= MOST_CLASHES) {
        ids.addAll(garbled);
      }
    }
    return ids;
  }

  private void identify(int id, int baud) throws IOException {
    Identity identity = null;
    boolean alert = false;
    int doubled = 0;
    int garbled = 0;
    for (int i = 0; i < TRIES; i++) {
      session.ping(transfer.aim(id, 0, 3), true);
      byte[] data = transfer.data();
      switch (transfer.outcome()) {
        case OK -> {
          identity = new Identity(id, (data[0] & 0xFF) | (data[1] & 0xFF) << 8, data[2] & 0xFF);
          alert = transfer.alert();
        }
        case CLASH -> doubled++;
        case CORRUPT -> garbled++;
        default -> {}
      }
    }
    if (doubled > 1 || (identity == null && doubled + garbled > TRIES / 2)) {
      clashes.add(id);
    } else if (identity != null) {
      Model model = catalog.find(identity.modelNumber(), identity.firmware()).orElse(null);
      Long delayUs = model == null ? null : returnDelayUs(id, model);
      servos.add(
          new Survey.Seen(
              id,
              baud,
              identity.modelNumber(),
              model,
              delayUs,
              alert ? "a hardware fault (see hardware_error_status)" : null));
    }
  }

  private @Nullable Long returnDelayUs(int id, Model model) throws IOException {
    Register delay = model.register(Role.RETURN_DELAY_TIME).orElse(null);
    for (int i = 0; delay != null && i < TRIES; i++) {
      session.read(transfer.aim(id, delay.address(), delay.size()));
      if (transfer.outcome() == Outcome.OK) {
        int micros = 2 * (int) delay.decode(transfer.data(), 0);
        session.returnDelay(id, micros);
        return (long) micros;
      }
    }
    return null;
  }

  /** Reads as the cycle would, to count what the line loses. */
  private void trial() throws IOException {
    long end = System.nanoTime() + TRIAL_NANOS;
    while (!servos.isEmpty() && exchanges < MOST_TRIALS && System.nanoTime() - end < 0) {
      Survey.Seen servo = servos.get((int) (exchanges++ % servos.size()));
      Model model = servo.model();
      if (model == null) {
        session.ping(transfer.aim(servo.id(), 0, 3), false);
      } else {
        session.read(
            transfer.aim(
                servo.id(), WireBudget.stateAddress(model), WireBudget.stateLength(model)));
      }
      failures += transfer.outcome().answered() ? 0 : 1;
    }
    latencyMs = session.latencyNanos() / 1e6;
  }
}
