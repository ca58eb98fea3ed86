package dev.tendon.settings;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A host and a port, checked without asking a name server.
 *
 * @param host in lower case; an IPv6 address has no brackets
 */
record HostPort(String host, int port) {
  static final int LAST_PORT = 65_535;

  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(\\[[^\\]]+\\]|[^:/\\[\\]]+)(?::(\\d{1,5}))?/?");
  private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,252}");
  private static final Pattern NUMERIC = Pattern.compile("[\\d.]+");
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final Pattern IPV4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
  private static final Pattern IPV6 = Pattern.compile("[\\p{XDigit}:.]{2,45}");

  /** Parses {@code HOST[:PORT]}. A {@code defaultPort} of 0 makes the port required. */
  static Optional<HostPort> parse(String text, int defaultPort) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    int port = parts.group(2) == null ? defaultPort : Integer.parseInt(parts.group(2));
    return port < 1 || port > LAST_PORT
        ? Optional.empty()
        : parseHost(parts.group(1)).map(host -> new HostPort(host, port));
  }

  /** Parses a host name or an IP address. */
  static Optional<String> parseHost(String text) {
    String host = text.toLowerCase(Locale.ROOT).replaceFirst("^\\[(.*:.*)\\]$", "$1");
    boolean valid =
        (host.contains(":") || NUMERIC.matcher(host).matches())
            ? literal(host).isPresent()
            : NAME.matcher(host).matches();
    return valid ? Optional.of(host) : Optional.empty();
  }

  /** Any name but {@code localhost} may come to mean another machine. */
  static boolean isLoopback(String host) {
    return host.equals("localhost")
        || literal(host).map(InetAddress::isLoopbackAddress).orElse(false);
  }

  @SuppressWarnings("AddressSelection") // A literal is one address.
  private static Optional<InetAddress> literal(String host) {
    try {
      if (IPV4.matcher(host).matches()) {
        return Optional.of(InetAddress.getByName(host));
      }
      return host.contains(":") && IPV6.matcher(host).matches()
          ? Optional.of(InetAddress.getByName("[" + host + "]"))
          : Optional.empty();
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
