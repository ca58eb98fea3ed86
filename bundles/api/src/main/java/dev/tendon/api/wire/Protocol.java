package dev.tendon.api.wire;

import org.osgi.annotation.versioning.ProviderType;

/** The service that speaks Protocol 2.0. */
@ProviderType
public interface Protocol {
  /** Starts talking over a link that runs at {@code baud}. The caller still closes the link. */
  Session attach(Link link, int baud);
}
