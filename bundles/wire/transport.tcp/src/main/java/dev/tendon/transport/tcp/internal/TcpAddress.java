package dev.tendon.transport.tcp.internal;

import dev.tendon.text.Text;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A serial server's address. */
record TcpAddress(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([^\\[\\]\\s]+)]|([^:/\\[\\]\\s]+)):(\\d{1,5})");
  private static final int LAST_PORT = 65_535;

  static TcpAddress parse(String address) throws IOException {
    Matcher parts = FORM.matcher(address.strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > LAST_PORT) {
      throw new IOException(
          Text.quote(address)
              + " is not a serial server's address; write HOST:PORT with a port from 1 to 65535,"
              + " such as gateway.example:4001 or [fd00::5]:4001");
    }
    return new TcpAddress(parts.group(1) != null ? parts.group(1) : parts.group(2), port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
