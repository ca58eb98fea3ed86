package dev.tendon.mqttclient;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.text.Text;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a failure to connect into its cause and cure. */
final class Causes {
  private static final int PAHO_TIMEOUT = 32000;
  private static final int PAHO_INVALID_MESSAGE = 32108;

  private Causes() {}

  static String of(int reasonCode, Throwable failure, boolean tls, BrokerSettings settings) {
    return switch (reasonCode) {
      case 1 -> "it does not speak MQTT 3.1.1; allow that version there";
      case 2 -> "it refuses the client ID; allow IDs that start with 'tendon-' there";
      case 3 -> "it is not serving yet; see its log";
      case 4, 5 ->
          settings.login() == null
              ? "not authorized without a login; give username and password_file in tendon.yaml"
              : "not authorized as "
                  + Text.quote(settings.login().username())
                  + "; check username and password_file in tendon.yaml";
      case PAHO_TIMEOUT ->
          "it does not answer; check that it runs, and that the port is its MQTT port";
      case PAHO_INVALID_MESSAGE -> "it does not speak MQTT; check the port";
      default -> of(failure, tls, settings);
    };
  }

  private static String of(Throwable failure, boolean tls, BrokerSettings settings) {
    List<Throwable> chain =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(10).toList();
    Predicate<Class<?>> has = type -> chain.stream().anyMatch(type::isInstance);
    String words = chain.stream().map(Throwable::toString).collect(Collectors.joining(" "));
    if (failure instanceof TendonException refusal) {
      return refusal.getMessage();
    } else if (has.test(UnknownHostException.class)) {
      return "its host name is unknown; check the URL";
    } else if (has.test(ConnectException.class)) {
      return "the connection is refused; start the broker, or check the host and port";
    } else if (has.test(SocketTimeoutException.class) || has.test(NoRouteToHostException.class)) {
      return "it does not answer; check that it runs, and the network";
    } else if (has.test(CertificateExpiredException.class)
        || has.test(CertificateNotYetValidException.class)) {
      return "its TLS certificate has expired or is not valid yet; renew it, or set this machine's clock";
    } else if (has.test(CertPathBuilderException.class)
        || has.test(CertPathValidatorException.class)) {
      return "its TLS certificate is not trusted; give the authority that signed it as ca_file";
    } else if (words.contains("No subject alternative") || words.contains("No name matching")) {
      return "its TLS certificate is for another host name; put a name from the certificate in the URL";
    } else if (words.contains("Unsupported or unrecognized SSL message")) {
      return "it does not speak TLS on this port; use its TLS port, or tcp://";
    } else if (has.test(ProtocolException.class)) {
      return "it does not speak plain MQTT; check the port, and use ssl:// for TLS";
    }
    String cause = "the connection ended (" + chain.get(chain.size() - 1) + "); ";
    if (!tls) {
      return cause + "see the broker's log, and use ssl:// if this is its TLS port";
    }
    return cause
        + (settings.certFile() == null
            ? "check that this is its TLS port, and give cert_file and key_file if it wants a client certificate"
            : "check that this is its TLS port, and that it trusts the client certificate in cert_file");
  }
}
