package dev.tendon.deployer.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Event;
import dev.tendon.api.Events;
import dev.tendon.api.Operation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.apache.felix.scr.impl.Activator;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.service.component.runtime.ServiceComponentRuntime;

/** Felix with Declarative Services and a deployer, whose events and components it records. */
final class TestFramework implements AutoCloseable, Events {
  static final int SHIPPED_LEVEL = 60;

  final List<String> journal = new CopyOnWriteArrayList<>();
  final BundleContext context;
  private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
  private final Framework framework;
  private final Path folder;
  private final Bundle own;
  private Deployer deployer;

  /** Starts up to the deployer's own level, as a node does before the deployer is activated. */
  TestFramework(Path home) throws Exception {
    folder = Files.createDirectories(home.resolve("deploy"));
    framework =
        new FrameworkFactory()
            .newFramework(
                Map.of(
                    "tendon.home", home.toString(),
                    "felix.log.level", "0",
                    "felix.bootdelegation.implicit", "false",
                    "felix.service.urlhandlers", "false",
                    "ds.loglevel", "off",
                    "ds.log.enabled", "false",
                    "org.osgi.framework.storage", home.resolve("cache").toString(),
                    "org.osgi.framework.system.packages.extra",
                        "org.osgi.service.component;org.osgi.service.component.runtime;"
                            + "org.osgi.service.component.runtime.dto;version=1.5.1,"
                            + "org.osgi.util.promise;version=1.3.0"));
    framework.start();
    context = framework.getBundleContext();
    context.registerService(Consumer.class, (Consumer<String>) journal::add, null);
    context
        .installBundle(
            Activator.class.getProtectionDomain().getCodeSource().getLocation().toString())
        .start();
    install("logging", TestJar.named("logging").header("Export-Package", "logging"));
    own =
        install(
            "deployer", TestJar.named("dev.tendon.deployer").header("Import-Package", "logging"));
    own.start();
    framework.adapt(FrameworkStartLevel.class).setInitialBundleStartLevel(SHIPPED_LEVEL);
  }

  private Bundle install(String location, TestJar jar) throws BundleException {
    return context.installBundle(location, new ByteArrayInputStream(jar.bytes()));
  }

  Bundle ship(TestJar jar) throws BundleException {
    Bundle bundle = install("shipped:" + context.getBundles().length, jar);
    bundle.start();
    return bundle;
  }

  void startDeployer(Duration patience) {
    framework.adapt(FrameworkStartLevel.class).setInitialBundleStartLevel(80);
    deployer =
        new Deployer(
            own.getBundleContext(),
            context.getService(context.getServiceReference(ServiceComponentRuntime.class)),
            patience);
    deployer.bindEvents(this);
  }

  void stopDeployer() throws InterruptedException {
    deployer.deactivate();
  }

  void finishStarting() throws Exception {
    CompletableFuture<FrameworkEvent> done = new CompletableFuture<>();
    framework.adapt(FrameworkStartLevel.class).setStartLevel(100, done::complete);
    done.get(20, TimeUnit.SECONDS);
  }

  void deploy(String file, TestJar jar) throws IOException {
    deploy(file, jar.bytes());
  }

  void deploy(String file, byte[] content) throws IOException {
    Files.write(folder.resolve(file), content);
  }

  void remove(String file) throws IOException {
    Files.delete(folder.resolve(file));
  }

  /** The message of the next event, which has to be of this type. */
  String next(String type) throws InterruptedException {
    Event event = events.poll(30, TimeUnit.SECONDS);
    assertThat(event).as("after %s: %s", journal, event).extracting(Event::type).isEqualTo(type);
    return event.message();
  }

  List<Bundle> bundles(String name) {
    return Stream.of(context.getBundles()).filter(b -> name.equals(b.getSymbolicName())).toList();
  }

  @SuppressWarnings("unchecked")
  List<Map<String, Object>> listed(String name) {
    Operation bundles = context.getService(context.getServiceReference(Operation.class));
    return ((List<Map<String, Object>>) bundles.run(Map.of("rejected", true), (f, m) -> {}))
        .stream().filter(entry -> entry.get("name").equals(name)).toList();
  }

  @Override
  public void publish(Event event) {
    events.add(event);
  }

  @Override
  public List<Event> recent() {
    return List.copyOf(events);
  }

  @Override
  public void close() throws BundleException, InterruptedException {
    stopDeployer();
    framework.stop();
    framework.waitForStop(20_000);
  }
}
