package dev.tendon.web.internal.http;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.tendon.api.config.Login;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks the Host, the Origin and the login of every request, in that order. */
final class Guard {
  private static final Pattern HOST =
      Pattern.compile("(?:\\[([0-9a-f:.]+)]|([^:\\[\\]]+?)\\.?)(?::\\d{1,5})?");
  private static final String BASIC = "Basic ";

  private final Set<String> names =
      new HashSet<>(Set.of("localhost", "127.0.0.1", canonical("::1")));
  private final @Nullable Login login;

  Guard(HttpBinding endpoint) {
    names.add(canonical(endpoint.bind()));
    endpoint.hostNames().forEach(name -> names.add(canonical(name)));
    login = endpoint.login();
  }

  void check(HttpExchange exchange) {
    Headers headers = exchange.getRequestHeaders();
    String host =
        String.join(",", headers.getOrDefault("Host", List.of())).toLowerCase(Locale.ROOT);
    if (!isOurs(host, exchange.getLocalAddress().getAddress())) {
      throw new Refusal(
          403, "this node was not given that host name; add it to host_names in tendon.yaml");
    }
    if (isForeign(headers, host)) {
      throw new Refusal(
          403, "a page from another origin may not use this node; open its dashboard");
    }
    if (login != null && !fits(headers.getFirst("Authorization"), login)) {
      exchange
          .getResponseHeaders()
          .set("WWW-Authenticate", "Basic realm=\"Tendon\", charset=\"UTF-8\"");
      throw new Refusal(401, "give the user name and password of login in tendon.yaml");
    }
  }

  // Any other name could be one that a hostile site has pointed at this machine.
  private boolean isOurs(String host, InetAddress reachedAt) {
    Matcher parts = HOST.matcher(host);
    if (!parts.matches()) {
      return false;
    }
    String name = canonical(parts.group(1) != null ? parts.group(1) : parts.group(2));
    return names.contains(name) || name.equals(reachedAt.getHostAddress().replaceFirst("%.*", ""));
  }

  private static boolean isForeign(Headers headers, String host) {
    for (String origin : headers.getOrDefault("Origin", List.of())) {
      // https is this node behind a proxy.
      if (!origin.equalsIgnoreCase("http://" + host)
          && !origin.equalsIgnoreCase("https://" + host)) {
        return true;
      }
    }
    // Images and scripts are fetched without an Origin. Following a link here is fine.
    String site = headers.getFirst("Sec-Fetch-Site");
    return site != null
        && site.endsWith("-site")
        && !"document".equals(headers.getFirst("Sec-Fetch-Dest"));
  }

  private static boolean fits(@Nullable String authorization, Login login) {
    if (authorization == null || !authorization.regionMatches(true, 0, BASIC, 0, BASIC.length())) {
      return false;
    }
    try {
      return MessageDigest.isEqual(
          Base64.getDecoder().decode(authorization.substring(BASIC.length()).strip()),
          (login.username() + ":" + login.password()).getBytes(StandardCharsets.UTF_8));
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  /** Gives an IPv6 address its one full spelling. In brackets it is never looked up. */
  private static String canonical(String name) {
    try {
      return name.contains(":") ? InetAddress.getByName("[" + name + "]").getHostAddress() : name;
    } catch (UnknownHostException malformed) {
      return name;
    }
  }
}
