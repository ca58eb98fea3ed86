package dev.tendon.settings;

import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads who may reach the node, and how the node reaches an outside broker. */
final class Access {
  private static final List<String> TLS_KEYS = List.of("ca_file", "cert_file", "key_file");
  private static final Pattern LIKE_A_PATH = Pattern.compile("[./~].*/.*|.*\\.[a-z]{2,8}");

  private final Path home;

  Access(Path home) {
    this.home = home;
  }

  @Nullable Login login(Section root) {
    if (root.inFile("login").isEmpty()) {
      return null;
    }
    Section login = root.section("login", List.of("username", "password_file"));
    YamlValue username = login.require("username");
    if (Scalars.line(username).contains(":")) {
      throw username.error("username must not hold a colon, which browsers cannot send");
    }
    return new Login(username.text(), password(login.require("password_file")));
  }

  BrokerSettings broker(Section root, Flags flags) {
    Section mqtt =
        root.section(
                "mqtt",
                List.of("broker", "username", "password_file", "ca_file", "cert_file", "key_file"))
            .under(flags);
    List<String> urls = mqtt.value("broker", Access::urls, List.of());
    Login login = null;
    if (mqtt.inFile("username").isPresent() || mqtt.inFile("password_file").isPresent()) {
      login =
          new Login(
              Scalars.line(mqtt.require("username")),
              mqtt.value("password_file", this::password, ""));
    }
    if (mqtt.inFile("cert_file").isPresent() != mqtt.inFile("key_file").isPresent()) {
      throw mqtt.error("a client certificate needs both cert_file and key_file");
    }
    refuseUnusedTls(mqtt);
    return new BrokerSettings(
        urls, login, pem(mqtt, "ca_file"), pem(mqtt, "cert_file"), pem(mqtt, "key_file"));
  }

  // Whoever names a certificate believes the connection to be encrypted.
  private static void refuseUnusedTls(Section mqtt) {
    if (TLS_KEYS.stream().anyMatch(key -> mqtt.inFile(key).isPresent())) {
      mqtt.inFile("broker")
          .filter(broker -> urls(broker).stream().noneMatch(BrokerUrls::isSecure))
          .ifPresent(
              broker -> {
                throw broker.error(
                    "certificates are given, but the broker's URL is not encrypted; start it with"
                        + " ssl://");
              });
    }
  }

  private static List<String> urls(YamlValue broker) {
    Set<String> urls = new LinkedHashSet<>();
    for (YamlValue item : Scalars.oneOrMore(broker)) {
      String text = item.text();
      urls.addAll(item.located(() -> BrokerUrls.parse(text)));
    }
    return List.copyOf(urls);
  }

  private @Nullable Path pem(Section mqtt, String key) {
    return mqtt.inFile(key)
        .map(
            value -> {
              Path file = UserFiles.resolve(value, home);
              return value.located(() -> UserFiles.requireReadable(file, key + " " + file));
            })
        .orElse(null);
  }

  private String password(YamlValue value) {
    Path file = UserFiles.resolve(value, home);
    // Something that is no file and looks like none may be the password itself.
    String what =
        Files.exists(file) || LIKE_A_PATH.matcher(value.text()).matches()
            ? "password_file " + file
            : "the file that password_file names";
    List<String> lines =
        value.located(() -> UserFiles.read(file, what)).lines().filter(l -> !l.isBlank()).toList();
    if (lines.size() != 1) {
      throw value.error(
          what
              + (lines.isEmpty() ? " is empty" : " has several lines")
              + "; it must hold the password alone");
    }
    return lines.get(0);
  }

  static String bind(Section root, @Nullable Login login) {
    String bind = root.value("bind", value -> host(value, value.text()), "127.0.0.1");
    if (login == null && !HostPort.isLoopback(bind)) {
      throw root.require("bind")
          .error(
              bind
                  + " lets other machines move the servos, so it needs a login; add"
                  + " 'login: {username: NAME, password_file: FILE}' to tendon.yaml");
    }
    return bind;
  }

  static List<String> hostNames(YamlValue names) {
    return Scalars.oneOrMore(names).stream()
        .flatMap(item -> Stream.of(item.text().split(",", -1)).map(name -> host(item, name)))
        .distinct()
        .toList();
  }

  private static String host(YamlValue place, String text) {
    return HostPort.parseHost(text.strip())
        .orElseThrow(
            () ->
                place.error(
                    place.name()
                        + " takes a host name or an IP address, without a port"
                        + (text.contains("@") ? "" : ", not " + Text.quote(text))));
  }
}
