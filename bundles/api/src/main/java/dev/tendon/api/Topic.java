package dev.tendon.api;

import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** Register one as a service, and the node publishes its payloads at the publish rate. */
@ConsumerType
public interface Topic {
  /**
   * What follows {@code tendon/<node>/}, such as {@code tool}. It must be none of the node's own.
   */
  String name();

  /**
   * The newest payload as plain data; empty while there is none. One that equals the last is not
   * published again. It must not block.
   */
  Optional<Map<String, Object>> latest();
}
