package dev.tendon.itests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.itests.harness.Program;
import dev.tendon.itests.harness.Rig;
import dev.tendon.itests.harness.Tendon;
import dev.tendon.itests.harness.Tools;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ClientLoginIT {
  @RegisterExtension static final Rig rig = new Rig();

  @Test
  void reachesMosquittoWithTlsAndAPasswordFileAndNamesTheFlagThatIsMissing() throws IOException {
    Path folder = rig.folder();
    String cert = folder.resolve("cert.pem").toString();
    String key = folder.resolve("key.pem").toString();
    String users = folder.resolve("users").toString();
    Program.run(
            Tools.require("openssl"),
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
            "-keyout",
            key,
            "-out",
            cert,
            "-subj",
            "/CN=broker",
            "-addext",
            "subjectAltName=IP:127.0.0.1")
        .succeeds();
    Program.run(Tools.require("mosquitto_passwd"), "-b", "-c", users, "arm", "open sesame")
        .succeeds();
    String url =
        "ssl://"
            + rig.mosquitto("certfile " + cert, "keyfile " + key, "password_file " + users)
                .address();
    String password =
        Files.writeString(folder.resolve("secret.txt"), "open sesame\r\n", StandardCharsets.UTF_16)
            .toString();

    assertThat(Tendon.cli("nodes", "--broker", url).failsWithOneLine())
        .contains("not trusted", "--ca-file");
    assertThat(Tendon.cli("nodes", "--broker", url, "--ca-file", cert).failsWithOneLine())
        .contains("--username and --password-file");
    assertThat(
            Tendon.cli(
                    "nodes",
                    "--json",
                    "--broker",
                    url,
                    "--ca-file",
                    cert,
                    "--username",
                    "arm",
                    "--password-file",
                    password)
                .succeeds())
        .isEqualTo("[]\n");
  }
}
