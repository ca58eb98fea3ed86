package dev.tendon.api.wire;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Register one as a service to offer a way of reaching a bus. */
@ConsumerType
public interface Transport {
  /**
   * The name by which a bus in {@code tendon.yaml} chooses this transport, as in {@code {transport:
   * serial, address: /dev/ttyUSB0}}.
   */
  String scheme();

  /**
   * Opens a link, within a second or so.
   *
   * @throws IOException with one line that names the cause and the cure
   */
  Link open(String address, int baud) throws IOException;
}
