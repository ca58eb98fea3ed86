package dev.tendon.mqtt.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.Login;
import dev.tendon.mqttclient.ReceivedMessage;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Execution(ExecutionMode.CONCURRENT)
class SecureConnectionTest {
  private static final String EC = "ec -pkeyopt ec_paramgen_curve:P-256";
  private static final Map<String, Mosquitto> BROKERS = new HashMap<>();

  @TempDir static Path folder;

  @BeforeAll
  static void startBrokers() throws Exception {
    String signed = " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    certify("ca", EC, "");
    certify("stranger", EC, "");
    certify("server", EC, signed + " -addext subjectAltName=DNS:localhost");
    certify("ec", EC, signed);
    certify("rsa", "rsa:2048", signed);
    Tools.run(folder, "openssl pkey -in ec.key -traditional -out ec.old");
    Tools.run(folder, "openssl pkey -in rsa.key -traditional -out rsa.old");
    Tools.run(folder, "openssl pkey -in ec.key -aes128 -passout pass:sesame -out ec.locked");
    Tools.run(folder, "mosquitto_passwd -c -b users arm sesame");
    String ca = Files.readString(folder.resolve("ca.pem"));
    Files.writeString(
        folder.resolve("notepad.pem"),
        "Our CA\r\n" + ca.replace("\n", "\r\n"),
        StandardCharsets.UTF_16);

    String tls =
        "cafile %1$s/ca.pem\ncertfile %1$s/server.pem\nkeyfile %1$s/server.key".formatted(folder);
    BROKERS.put("tls", new Mosquitto(folder, tls));
    BROKERS.put("mutual", new Mosquitto(folder, tls, "require_certificate true"));
    BROKERS.put(
        "login",
        new Mosquitto(folder, "allow_anonymous false", "password_file " + folder.resolve("users")));
  }

  @AfterAll
  static void stopBrokers() {
    BROKERS.values().forEach(Mosquitto::close);
  }

  @ParameterizedTest
  @CsvSource({
    "tls,    ssl://localhost, ,       ca.pem,      ,        ",
    "tls,    ssl://localhost, ,       notepad.pem, ,        ",
    "mutual, ssl://localhost, ,       ca.pem,      ec.pem,  ec.key",
    "mutual, ssl://localhost, ,       ca.pem,      ec.pem,  ec.old",
    "mutual, ssl://localhost, ,       ca.pem,      rsa.pem, rsa.key",
    "mutual, ssl://localhost, ,       ca.pem,      rsa.pem, rsa.old",
    "login,  tcp://localhost, sesame, ,            ,        ",
  })
  void connects(String broker, String host, String password, String ca, String cert, String key) {
    assertThat(echo(broker, host, password, ca, cert, key)).isEqualTo("hello");
  }

  @ParameterizedTest
  @CsvSource({
    "tls,    ssl://localhost, ,      ,             ,             ,             not trusted",
    "tls,    ssl://localhost, ,      stranger.pem, ,             ,             not trusted",
    "tls,    ssl://127.0.0.1, ,      ca.pem,       ,             ,             another host name",
    "tls,    tcp://localhost, ,      ,             ,             ,             ssl://",
    "tls,    ssl://localhost, ,      ec.key,       ,             ,             holds no certificate",
    "tls,    ssl://localhost, ,      absent.pem,   ,             ,             cannot be read",
    "mutual, ssl://localhost, ,      ca.pem,       ,             ,             give cert_file",
    "mutual, ssl://localhost, ,      ca.pem,       stranger.pem, stranger.key, trusts the client certificate",
    "mutual, ssl://localhost, ,      ca.pem,       ec.pem,       stranger.key, not the key of",
    "mutual, ssl://localhost, ,      ca.pem,       ec.pem,       ec.locked,    is encrypted",
    "login,  ssl://localhost, ,      ca.pem,       ,             ,             its TLS port",
    "login,  tcp://localhost, ,      ,             ,             ,             without a login",
    "login,  tcp://localhost, guess, ,             ,             ,             not authorized as",
  })
  void saysWhyNot(
      String broker,
      String host,
      String password,
      String ca,
      String cert,
      String key,
      String cause) {
    assertThatThrownBy(() -> echo(broker, host, password, ca, cert, key))
        .isInstanceOf(TendonException.class)
        .hasMessageContainingAll(host, cause)
        .hasMessageNotContainingAny("\n", "guess");
  }

  private static String echo(
      String broker, String host, String password, String ca, String cert, String key) {
    String url = host + ":" + BROKERS.get(broker).port;
    Login login = password == null ? null : new Login("arm", password);
    ConnectionSettings target =
        new ConnectionSettings(
            "arm", new BrokerSettings(List.of(url), login, file(ca), file(cert), file(key)), false);
    CompletableFuture<ReceivedMessage> echo = new CompletableFuture<>();
    try (BridgeConnection connection = new BridgeConnection(url, target, "c", echo::complete)) {
      connection.await(connection.connect(Tools.PATIENCE), Tools.PATIENCE);
      connection.listen(Tools.PATIENCE, "echo");
      var unused = connection.publish("echo", "hello".getBytes(StandardCharsets.UTF_8), 0, false);
      return new String(connection.await(echo, Tools.PATIENCE).payload(), StandardCharsets.UTF_8);
    }
  }

  private static void certify(String name, String keyType, String more) throws Exception {
    Tools.run(
        folder,
        "openssl req -x509 -nodes -newkey %2$s -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem%3$s"
            .formatted(name, keyType, more));
  }

  private static Path file(String name) {
    return name == null ? null : folder.resolve(name);
  }
}
