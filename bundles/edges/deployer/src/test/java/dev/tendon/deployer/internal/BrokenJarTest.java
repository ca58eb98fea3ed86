package dev.tendon.deployer.internal;

import static dev.tendon.deployer.internal.TestJar.FIXTURES;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.osgi.framework.Bundle;

class BrokenJarTest {
  private static TestFramework node;
  private static Bundle shipped;

  @BeforeAll
  static void start(@TempDir Path home) throws Exception {
    node = new TestFramework(home);
    shipped = node.ship(TestJar.greeter("hello", "shipped"));
    node.startDeployer(Duration.ofSeconds(20));
    node.finishStarting();
  }

  @AfterAll
  static void stop() throws Exception {
    node.close();
  }

  private static TestJar rival() {
    return TestJar.greeter("hello", "rival");
  }

  static Stream<Arguments> foundBeforeTheSwap() {
    byte[] whole = rival().bytes();
    String damaged = new String(whole, ISO_8859_1).replace("no greeting", "no grxxting");
    return Stream.of(
        arguments("it is no JAR", "text".getBytes(ISO_8859_1)),
        arguments("it is no JAR", new byte[0]),
        arguments("partly copied", Arrays.copyOf(whole, whole.length / 2)),
        arguments("wrong checksum", damaged.getBytes(ISO_8859_1)),
        row("has no manifest", rival().without(TestJar.MANIFEST)),
        row("no Bundle-SymbolicName", rival().without("Bundle-SymbolicName")),
        row("refuses its manifest", rival().header("Bundle-Version", "one")),
        row("fragment", rival().header("Fragment-Host", "system.bundle")),
        row("osgi.wiring.package=absent", rival().header("Import-Package", "absent")),
        row("Greeter is missing", rival().without(FIXTURES + "Greeter.class")),
        row("Words is missing", rival().without(FIXTURES + "Words.class")),
        row("org.osgi.framework.BundleContext", rival().without("Import-Package")),
        row("Absent is missing", rival().header("Bundle-Activator", "Absent")),
        row("greeter.xml is missing", rival().without("OSGI-INF/greeter.xml")),
        row("greeter.xml is wrong", rival().entry("OSGI-INF/greeter.xml", "<component")),
        row("copy of dev.tendon.api", rival().entry("dev/tendon/api/TendonException.class", "")),
        row(
            "needs the service java.lang.Runnable",
            rival().component(true, "<reference name='r' interface='java.lang.Runnable'/>")),
        row("native library", TestJar.named("com.fazecast.jSerialComm")),
        row("native library", TestJar.named("com.sun.jna")),
        row("node rests on it", TestJar.named("dev.tendon.api")),
        row("node rests on it", TestJar.named("org.apache.felix.framework")),
        row("node rests on it", TestJar.named("logging")),
        row("leave for their successors", TestJar.named("dev.tendon.handover")),
        row("native bindings last", TestJar.named("dev.tendon.libc")),
        row("does the swapping", TestJar.named("dev.tendon.deployer")));
  }

  static Stream<Arguments> foundOnStarting() {
    return Stream.of(
        row(
            "bad activator",
            rival().header("Bundle-Activator", "dev.tendon.deployer.fixture.BadActivator")),
        row("no greeting today", rival().header("Fail", "yes")),
        row("no greeting today", rival().header("Fail", "yes").component(false, "")),
        row(
            "not valid",
            rival().component(true, "<property name='p' type='Nonsense' value='1'/>")));
  }

  private static Arguments row(String cause, TestJar jar) {
    return arguments(cause, jar.bytes());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void foundBeforeTheSwap(String cause, byte[] jar) throws Exception {
    assertRejected(cause, jar);
    assertThat(node.journal).isEmpty();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void foundOnStarting(String cause, byte[] jar) throws Exception {
    assertRejected(cause, jar);
    assertThat(node.journal).containsExactly("-shipped", "+shipped");
  }

  private static void assertRejected(String cause, byte[] jar) throws Exception {
    Bundle[] before = node.context.getBundles();
    node.journal.clear();
    node.deploy("a.jar", jar);
    assertThat(node.next("bundle_rejected")).startsWith("a.jar does not start: ").contains(cause);
    assertThat(shipped.getState()).isEqualTo(Bundle.ACTIVE);
    assertThat(node.context.getBundles()).containsExactly(before);
  }
}
