package dev.tendon.cli.client;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import dev.tendon.settings.BrokerUrls;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to reach a broker. */
public final class BrokerOptions {
  static final String DEFAULT_URL = "tcp://127.0.0.1:1883";

  @Option(
      names = "--broker",
      paramLabel = "URL[,URL]",
      description =
          "The broker; several are tried in turn. Default: $TENDON_BROKER, else "
              + DEFAULT_URL
              + ".")
  @Nullable String urls = System.getenv("TENDON_BROKER");

  @Option(names = "--username", paramLabel = "NAME", description = "The login at the broker.")
  @Nullable String username;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "Holds the login's password.")
  @Nullable Path passwordFile;

  @Option(
      names = "--ca-file",
      paramLabel = "FILE",
      description = "PEM certificates to trust, for ssl://.")
  @Nullable Path caFile;

  @Option(names = "--cert-file", paramLabel = "FILE", description = "A PEM client certificate.")
  @Nullable Path certFile;

  @Option(names = "--key-file", paramLabel = "FILE", description = "Its private key.")
  @Nullable Path keyFile;

  /** Whether the user named a broker. */
  public boolean given() {
    return urls != null && !urls.isBlank();
  }

  /** The broker that the flags name, else the one that a node with these settings uses. */
  public BrokerSettings orThatOf(Settings node) {
    if (given() || username != null) {
      return settings();
    }
    if (!node.broker().urls().isEmpty()) {
      return node.broker();
    }
    String host = node.bind().matches("0\\.0\\.0\\.0|::") ? "127.0.0.1" : node.bind();
    String url = "tcp://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + node.mqttPort();
    return new BrokerSettings(List.of(url), node.login(), null, null, null);
  }

  BrokerSettings settings() {
    if (passwordFile != null && username == null) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "--password-file needs --username too");
    }
    if ((certFile == null) != (keyFile == null)) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "give --cert-file and --key-file together");
    }
    Login login = username == null ? null : new Login(username, password());
    String typed = urls == null || urls.isBlank() ? DEFAULT_URL : urls;
    return new BrokerSettings(BrokerUrls.parse(typed), login, caFile, certFile, keyFile);
  }

  private String password() {
    return passwordFile == null ? "" : InputFiles.read(passwordFile).lines().findFirst().orElse("");
  }
}
