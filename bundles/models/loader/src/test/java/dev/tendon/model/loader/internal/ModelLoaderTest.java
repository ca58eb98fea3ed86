package dev.tendon.model.loader.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.launch.Framework;

/** The loader in a real framework, with bundles made from the shipped descriptors. */
class ModelLoaderTest {
  private static final Path MODELS =
      Path.of(System.getProperty("tendon.root"), "bundles", "models");
  private static final String ACME =
      "name: ACME-54\nmodel_number: 60001\nextends: H54-200-S500-R\n";

  @TempDir Path home;
  private final List<Event> events = new CopyOnWriteArrayList<>();
  private final List<String> registry = new CopyOnWriteArrayList<>();
  private final Events service =
      new Events() {
        @Override
        public void publish(Event event) {
          events.add(event);
        }

        @Override
        public List<Event> recent() {
          return events;
        }
      };
  private Framework framework;
  private BundleContext context;
  private Path acme;
  private Bundle h54;
  private ModelLoader loader;

  @BeforeEach
  void startFramework() throws Exception {
    framework =
        new FrameworkFactory()
            .newFramework(
                Map.of(
                    Constants.FRAMEWORK_STORAGE,
                    home.resolve("data").toString(),
                    "tendon.home",
                    home.toString()));
    framework.start();
    context = framework.getBundleContext();
    context.addServiceListener(
        (AllServiceListener) this::record, "(objectClass=" + Catalog.class.getName() + ")");
    acme = Files.createDirectory(home.resolve("deploy")).resolve("acme.servo.yaml");
    h54 = install("h54-200");
    h54.start();
    install("h42-20").start();
    install("layouts").start();
  }

  @AfterEach
  void stopFramework() throws Exception {
    loader.close();
    framework.stop();
    framework.waitForStop(30_000);
  }

  private void record(ServiceEvent event) {
    ServiceReference<?> reference = event.getServiceReference();
    int models = ((Catalog) context.getService(reference)).models().size();
    registry.add(
        (event.getType() == ServiceEvent.REGISTERED ? "+" : "-")
            + models
            + " ranked "
            + reference.getProperty(Constants.SERVICE_RANKING));
  }

  private Bundle install(String module) throws Exception {
    String headers =
        "Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: dev.tendon.model."
            + module
            + "\n";
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarOutputStream jar =
            new JarOutputStream(
                bytes,
                new Manifest(new ByteArrayInputStream(headers.getBytes(StandardCharsets.UTF_8))));
        Stream<Path> files = Files.list(MODELS.resolve(module).resolve("src/main/resources"))) {
      for (Path file : files.toList()) {
        jar.putNextEntry(new JarEntry("my models/" + file.getFileName()));
        Files.copy(file, jar);
      }
    }
    return context.installBundle(module, new ByteArrayInputStream(bytes.toByteArray()));
  }

  private Optional<Model> find(int number) {
    return Optional.ofNullable(context.getServiceReference(Catalog.class))
        .map(context::getService)
        .flatMap(catalog -> catalog.find(number, 1));
  }

  @Test
  void theFirstCatalogHoldsAllThatIsThere() throws Exception {
    Files.writeString(acme, ACME);
    install("h54-100");
    loader = new ModelLoader(context);
    loader.bindEvents(service);
    assertThat(registry).containsExactly("+3 ranked 1");
    assertThat(find(54024).orElseThrow().source()).isEqualTo("dev.tendon.model.h54-200");
    assertThat(find(53768)).as("installed, not started").isEmpty();
    assertThat(events).isEmpty();
  }

  @Test
  void aModelGoesAndComesWithItsBundleAndThereIsAlwaysACatalog() throws Exception {
    loader = new ModelLoader(context);
    Model other = find(51200).orElseThrow();
    h54.stop();
    assertThat(find(54024)).isEmpty();
    assertThat(find(51200)).containsSame(other);
    h54.start();
    assertThat(find(54024)).isPresent();
    assertThat(registry)
        .containsExactly("+2 ranked 1", "+1 ranked 2", "-2 ranked 1", "+2 ranked 3", "-1 ranked 2");
  }

  @Test
  void followsAFileInTheDeployFolder() throws Exception {
    loader = new ModelLoader(context);
    loader.bindEvents(service);
    Files.writeString(acme, ACME + "pulses_per_rev: 100000");
    await().until(() -> find(60001).isPresent());

    Files.writeString(acme, "name: ACME-54\nmodel_numb");
    await().until(() -> !events.isEmpty());
    assertThat(find(60001).orElseThrow().pulsesPerRev()).isEqualTo(100_000);

    Files.delete(acme);
    await().until(() -> find(60001).isEmpty());
    assertThat(events).extracting(Event::type).containsExactly("model_rejected");
  }

  @Test
  void keepsAFaultUntilThereIsAnEventsService() throws Exception {
    Files.writeString(acme, ACME + "colour: red");
    loader = new ModelLoader(context);
    loader.bindEvents(service);
    loader.unbindEvents(service);
    loader.bindEvents(service);
    h54.stop();
    assertThat(events)
        .singleElement()
        .extracting(Event::message)
        .asString()
        .startsWith("acme.servo.yaml line 4: unknown key 'colour'");
  }

  @Test
  void closingWithdrawsTheCatalogAndEndsTheWatch() throws Exception {
    loader = new ModelLoader(context);
    loader.close();
    h54.stop();
    assertThat(registry).containsExactly("+2 ranked 1", "-2 ranked 1");
    assertThat(Thread.getAllStackTraces().keySet())
        .extracting(Thread::getName)
        .doesNotContain("tendon-watch-deploy");
  }
}
