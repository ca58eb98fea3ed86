package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Session;
import org.osgi.service.component.annotations.Component;

/** Offers Protocol 2.0 as a service. All state is in the sessions. */
@Component
public final class Protocol2 implements Protocol {
  @Override
  public Session attach(Link link, int baud) {
    return new PacketSession(link, baud, System::nanoTime);
  }
}
