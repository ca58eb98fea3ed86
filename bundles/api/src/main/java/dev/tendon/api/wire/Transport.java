package dev.tendon.api.wire;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Register one as a service to offer a way of reaching a bus. */
@ConsumerType
public interface Transport {
  /**
   * The key that names this transport under a bus in {@code tendon.yaml}: {@code serial}, {@code
   * tcp}, {@code sim}.
   */
  String scheme();

  /**
   * Opens a link, within a second or so.
   *
   * @throws IOException with one line that names the cause and the cure
   */
  Link open(String address, int baud) throws IOException;
}
