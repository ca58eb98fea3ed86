package dev.tendon.api.wire;

import org.osgi.annotation.versioning.ProviderType;

/** A service that speaks one protocol. Each bus uses the one that its settings name. */
@ProviderType
public interface Protocol {
  /** Starts talking over a link that runs at {@code baud}. The caller still closes the link. */
  Session attach(Link link, int baud);

  /**
   * The name by which a bus in {@code tendon.yaml} chooses it, as in {@code protocol: 2}. If it is
   * empty, the name is the symbolic name of its bundle, less a leading {@code dev.tendon.protocol}.
   */
  default String name() {
    return "";
  }
}
