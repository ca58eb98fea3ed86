package dev.tendon.settings;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Brings brokers' addresses into one form. No refusal repeats an address: it may hold a secret. */
public final class BrokerUrls {
  private static final Pattern SCHEME = Pattern.compile("([A-Za-z+]{1,12})://(.*)");

  private BrokerUrls() {}

  /**
   * Turns {@code URL[,URL]} into {@code tcp://HOST:PORT} and {@code ssl://HOST:PORT}.
   *
   * @throws TendonException if one is no broker's address
   */
  public static List<String> parse(String urls) {
    if (urls.contains("@")) {
      throw refusal(
          "a broker's URL must not hold a user name or password; give username and password_file"
              + " under mqtt in tendon.yaml");
    }
    return Stream.of(urls.split(",", -1)).map(url -> one(url.strip())).distinct().toList();
  }

  static boolean isSecure(String url) {
    return url.startsWith("ssl:");
  }

  private static String one(String url) {
    Matcher parts = SCHEME.matcher(url);
    boolean hasScheme = parts.matches();
    boolean secure = hasScheme && meansTls(parts.group(1));
    return HostPort.parse(hasScheme ? parts.group(2) : url, secure ? 8883 : 1883)
        .map(endpoint -> (secure ? "ssl://" : "tcp://") + endpoint)
        .orElseThrow(
            () ->
                refusal(
                    "a broker's URL must look like tcp://HOST:1883 or ssl://HOST:8883, with a port"
                        + " from 1 to 65535"));
  }

  private static boolean meansTls(String scheme) {
    return switch (scheme.toLowerCase(Locale.ROOT)) {
      case "tcp", "mqtt" -> false;
      case "ssl", "tls", "mqtts" -> true;
      default ->
          throw refusal(
              "a broker cannot be reached by " + scheme + "://; use tcp, mqtt, ssl or mqtts");
    };
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
