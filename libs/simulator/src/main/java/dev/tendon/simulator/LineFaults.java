package dev.tendon.simulator;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * The faults of a bus's line. The same seed and the same traffic give the same faults. Any thread
 * may use it.
 */
public final class LineFaults {
  private static final int LONGEST_NOISE = 8;
  private static final int[] HEADER_LIKE = {0xFF, 0xFF, 0xFD, 0x00};

  private static final class Odds {
    double probability;
    int certain;
    long count;
  }

  private final Map<LineFault, Odds> odds = new EnumMap<>(LineFault.class);
  private SplittableRandom random = new SplittableRandom(1);
  private long lateNanos = Duration.ofMillis(100).toNanos();
  private boolean twinsTakeTurns;

  LineFaults() {
    for (LineFault fault : LineFault.values()) {
      odds.put(fault, new Odds());
    }
  }

  public synchronized void seed(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Makes the fault strike this share of packets, from 0 (never) to 1 (always). */
  public synchronized void set(LineFault fault, double probability) {
    if (!(probability >= 0 && probability <= 1)) {
      throw new IllegalArgumentException("a probability is from 0 to 1, not " + probability);
    }
    odds(fault).probability = probability;
  }

  /** Makes the fault strike at its next chance. */
  public synchronized void once(LineFault fault) {
    odds(fault).certain++;
  }

  /** How often the fault has struck. */
  public synchronized long count(LineFault fault) {
    return odds(fault).count;
  }

  /** Makes the line clean again. The counts stay. */
  public synchronized void clear() {
    for (Odds each : odds.values()) {
      each.probability = 0;
      each.certain = 0;
    }
  }

  /** How long a late reply is held up, in real time; 100 ms at first. */
  public synchronized void setLateness(Duration lateness) {
    lateNanos = lateness.toNanos();
  }

  /** Whether servos that share an ID reply one after another. At first their replies collide. */
  public synchronized void setTwinsTakeTurns(boolean takeTurns) {
    twinsTakeTurns = takeTurns;
  }

  synchronized boolean twinsTakeTurns() {
    return twinsTakeTurns;
  }

  synchronized boolean strikes(LineFault fault) {
    Odds chance = odds(fault);
    if (chance.certain > 0) {
      chance.certain--;
    } else if (chance.probability == 0 || random.nextDouble() >= chance.probability) {
      return false;
    }
    chance.count++;
    return true;
  }

  /** How long the next reply is held up. */
  synchronized long nextLateNanos() {
    return strikes(LineFault.LATE_REPLY) ? lateNanos : 0;
  }

  synchronized void damageRequest(Burst request) {
    damage(request, LineFault.FLIP_REQUEST, LineFault.DROP_REQUEST_BYTE, LineFault.LOSE_REQUEST);
  }

  synchronized void damageReply(Burst reply) {
    if (strikes(LineFault.HALF_REPLY)) {
      reply.length = random.nextInt(1, reply.length);
    }
    damage(reply, LineFault.FLIP_REPLY, LineFault.DROP_REPLY_BYTE, LineFault.LOSE_REPLY);
  }

  /** Fills the burst with the noise that comes before the next reply, which is mostly none. */
  synchronized void nextNoise(Burst noise) {
    noise.length = 0;
    if (strikes(LineFault.NOISE)) {
      boolean headerLike = random.nextBoolean();
      for (int i = 0, count = 1 + random.nextInt(LONGEST_NOISE); i < count; i++) {
        noise.add(headerLike && i < HEADER_LIKE.length ? HEADER_LIKE[i] : random.nextInt(256));
      }
    }
  }

  /** Two senders drift apart somewhere in the packet, and from there each garbles the other. */
  synchronized void collide(Burst reply) {
    for (int i = random.nextInt(reply.length); i < reply.length; i++) {
      reply.bytes[i] = (byte) (reply.bytes[i] ^ random.nextInt(1, 256));
    }
  }

  private void damage(Burst burst, LineFault flip, LineFault drop, LineFault lose) {
    if (strikes(flip)) {
      int at = random.nextInt(burst.length);
      burst.bytes[at] = (byte) (burst.bytes[at] ^ (1 << random.nextInt(8)));
    }
    if (strikes(drop)) {
      burst.remove(random.nextInt(burst.length), 1);
    }
    if (strikes(lose)) {
      burst.length = 0;
    }
  }

  private Odds odds(LineFault fault) {
    return Objects.requireNonNull(odds.get(fault));
  }
}
