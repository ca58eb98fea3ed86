package dev.tendon.api;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Register one as a service, and MQTT, the command line and the console all offer it.
 *
 * <p>Arguments and results are <em>plain data</em>: maps with string keys, lists, strings, numbers,
 * booleans and null.
 */
@ConsumerType
public interface Operation {
  /** How a call waits its turn. */
  enum Lane {
    /** Runs after the calls before it have finished. */
    ORDERED,
    /** Starts in order, then runs beside later calls. For work that takes seconds. */
    LONG,
    /** Runs at once on the caller's thread, past every queue. It must not block. */
    URGENT
  }

  /** The {@code <op>} of {@code request/<op>}: lower-case letters, digits and underscores. */
  String name();

  /** One line for help texts. */
  String summary();

  default Lane lane() {
    return Lane.ORDERED;
  }

  /**
   * Does the work.
   *
   * @param arguments the request, without its {@code transaction}
   * @return plain data, null, or a {@link CompletionStage} of either
   * @throws TendonException to answer with an error
   */
  @Nullable Object run(Map<String, Object> arguments, Progress progress);
}
