package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Session;
import java.util.function.LongSupplier;
import org.osgi.service.component.annotations.Component;

/** Offers Protocol 2.0 as a service. All state is in the sessions. */
@Component
public final class Protocol2 implements Protocol {
  private final LongSupplier nanoClock;

  public Protocol2() {
    this(System::nanoTime);
  }

  /** The links' deadlines are then times of this clock. */
  public Protocol2(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  @Override
  public String name() {
    return "2";
  }

  @Override
  public Session attach(Link link, int baud) {
    return new PacketSession(link, baud, nanoClock);
  }
}
