package dev.tendon.api.wire;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Protocol 2.0 over one link, for one thread.
 *
 * <p>What a servo does or fails to do is an {@link Outcome}, left in the transfer. An {@link
 * IOException} means that the link is lost. Nothing is retried, and a late reply is never taken for
 * the answer to a later request.
 */
@ProviderType
public interface Session {
  /** Says that the link now runs at this rate. */
  void baudChanged(int baud);

  /**
   * Says how long a servo waits before it replies. Until then the longest possible delay is
   * assumed.
   */
  void returnDelay(int id, int micros);

  /**
   * Pings the transfer's ID. If OK, its data holds the model number (2 bytes) and the firmware
   * version (1).
   *
   * @param listenForClash wait a little after the reply, in case a second servo has that ID
   */
  void ping(Transfer transfer, boolean listenForClash) throws IOException;

  /**
   * Pings every ID by broadcast and listens until the last could have answered, or until {@code
   * abort} is true, which is asked every few milliseconds. Servos that share an ID may be listed
   * twice, or garble each other.
   */
  List<Identity> pingAll(BooleanSupplier abort) throws IOException;

  void read(Transfer transfer) throws IOException;

  /** Writes. {@code replyDue} is false for a servo whose status return level is below 2. */
  void write(Transfer transfer, boolean replyDue) throws IOException;

  /** Stages a write for {@link Instruction#ACTION}. */
  void stageWrite(Transfer transfer, boolean replyDue) throws IOException;

  /** Sends an instruction to the transfer's ID. */
  void instruct(Instruction instruction, Transfer transfer, boolean replyDue) throws IOException;

  /**
   * Reads from several servos, each at most once: by Sync Read if all want the same bytes, else by
   * Bulk Read, in as few packets as the servos' size limit allows. A servo listed after a silent
   * one may time out through no fault of its own.
   *
   * @param fast use the fast form, which every listed servo must have
   */
  void readGroup(List<Transfer> transfers, boolean fast) throws IOException;

  /**
   * Sends nothing and returns false, so the caller goes on to {@link #readGroup}.
   *
   * @deprecated Sending a read early gained time on pseudo-terminals alone.
   */
  @Deprecated
  default boolean readAhead(List<Transfer> transfers, boolean fast) throws IOException {
    return false;
  }

  /**
   * Writes to several servos, each at most once, by Sync or Bulk Write. Nobody replies. The bytes
   * are copied and held back, to leave in one system call with the next request or at {@link
   * #flush}.
   */
  void writeGroup(List<Transfer> transfers) throws IOException;

  /** Sends what {@link #writeGroup} held back. */
  void flush() throws IOException;

  /**
   * How long an exchange with this ID takes to time out, if request and reply are {@code bytes}
   * long together.
   */
  long timeoutNanos(int id, int bytes);

  /** The measured delay that the adapter or network adds to an exchange. */
  long latencyNanos();

  /** Why the bytes that arrive are not packets, with the cure, where that can be told. */
  Optional<String> diagnosis();

  long count(Counter counter);

  /** What a session counts. */
  enum Counter {
    EXCHANGES,
    TIMEOUTS,
    CORRUPT_PACKETS,
    LATE_REPLIES,
    NOISE_BYTES,
    SERVO_ERRORS,
    BYTES_SENT,
    BYTES_RECEIVED
  }
}
