package dev.tendon.itests.harness;

import static org.ops4j.pax.exam.CoreOptions.systemTimeout;
import static org.ops4j.pax.exam.CoreOptions.vmOptions;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.configureConsole;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.doNotModifyLogConfiguration;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.editConfigurationFilePut;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.karafDistributionConfiguration;
import static org.ops4j.pax.exam.karaf.options.KarafDistributionOption.keepRuntimeFolder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.ops4j.pax.exam.Option;

/** Pax Exam's options for the shipped container, offline. */
public final class ExamContainer {
  private ExamContainer() {}

  /**
   * A container with a new home and free ports.
   *
   * @param flags a node's flags by name, such as {@code sim}
   */
  public static Option[] options(Map<String, String> flags) throws IOException {
    Path exam = Files.createDirectories(Tendon.root().resolve("itests/target/exam"));
    Path home = Files.createTempDirectory(exam, "home");
    Files.createDirectories(home.resolve("deploy"));
    Map<String, String> allFlags =
        new HashMap<>(
            Map.of("mqtt-port", "" + Tendon.freePort(), "http-port", "" + Tendon.freePort()));
    allFlags.putAll(flags);
    // Pax Exam would expand ${karaf.home.uri} to nothing as it rewrites the file.
    String repositories =
        Tendon.install().resolve("system").toUri()
            + "@id=system@snapshots, "
            + Path.of(System.getProperty("maven.repository")).toUri()
            + "@id=build";
    List<Option> options =
        new ArrayList<>(
            List.of(
                karafDistributionConfiguration()
                    .frameworkUrl(Tendon.tarball().toUri().toString())
                    .karafVersion(System.getProperty("karaf.version"))
                    .name("Tendon")
                    .unpackDirectory(exam.toFile())
                    .useDeployFolder(false),
                configureConsole().ignoreLocalConsole().ignoreRemoteShell(),
                doNotModifyLogConfiguration(),
                keepRuntimeFolder(),
                systemTimeout(Tendon.PATIENCE.toMillis()),
                editConfigurationFilePut(
                    "etc/org.ops4j.pax.url.mvn.cfg",
                    "org.ops4j.pax.url.mvn.defaultRepositories",
                    repositories),
                vmOptions(
                    "-XX:+UseSerialGC",
                    "-XX:TieredStopAtLevel=1",
                    "--add-opens=java.base/java.net=ALL-UNNAMED",
                    "--add-opens=java.base/java.lang=ALL-UNNAMED",
                    "-Dtendon.home=" + home)));
    allFlags.forEach(
        (name, value) -> options.add(vmOptions("-Dtendon.flag." + name + "=" + value)));
    return options.toArray(Option[]::new);
  }
}
