package dev.tendon.itests.container;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Servo;
import dev.tendon.itests.harness.ExamContainer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;

/** Runs inside the shipped container. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class ContainerExamIT {
  @Inject BundleContext context;
  @Inject ServiceComponentRuntime components;
  @Inject Robot robot;

  @Configuration
  public Option[] configuration() throws IOException {
    return ExamContainer.options(
        Map.of("sim", "1=H54-200-S500-R,2=H54-100-S500-R,3=H42-20-S300-R"));
  }

  @Test
  public void runsOnFelix() {
    assertEquals("org.apache.felix.framework", context.getBundle(0).getSymbolicName());
  }

  @Test
  public void onlyTheApiAndLibcAreExported() {
    assertTrue(tendonBundles().size() > 10);
    for (Bundle bundle : tendonBundles()) {
      if (!List.of("dev.tendon.api", "dev.tendon.libc").contains(bundle.getSymbolicName())) {
        assertNull(bundle.getSymbolicName(), bundle.getHeaders().get(Constants.EXPORT_PACKAGE));
      }
    }
  }

  @Test
  public void bundlesImportOnlyTheApiAndTheSerialTransportAlsoLibc() {
    for (Bundle bundle : tendonBundles()) {
      assertEquals(bundle.getSymbolicName(), Bundle.ACTIVE, bundle.getState());
      assertNull(bundle.getSymbolicName(), bundle.getHeaders().get(Constants.BUNDLE_ACTIVATOR));
      String allowed =
          bundle.getSymbolicName().equals("dev.tendon.transport.serial") ? "api|libc" : "api";
      bundle.adapt(BundleWiring.class).getRequiredWires("osgi.wiring.package").stream()
          .map(wire -> wire.getProvider().getSymbolicName())
          .filter(provider -> provider.startsWith("dev.tendon."))
          .forEach(
              provider ->
                  assertTrue(
                      bundle + " imports from " + provider,
                      provider.matches("dev.tendon.(" + allowed + ")")));
    }
  }

  @Test
  public void aPluginCannotImportLibc() throws IOException, BundleException {
    assertTrue(resolvesWithImport("dev.tendon.api"));
    assertFalse(resolvesWithImport("dev.tendon.libc"));
  }

  @Test(timeout = 60_000)
  public void everyComponentFindsItsServices() throws InterruptedException {
    int running = ComponentConfigurationDTO.SATISFIED | ComponentConfigurationDTO.ACTIVE;
    assertTrue(components.getComponentDescriptionDTOs().size() > 10);
    while (!components.getComponentDescriptionDTOs().stream()
        .flatMap(component -> components.getComponentConfigurationDTOs(component).stream())
        .allMatch(configuration -> (configuration.state & running) != 0)) {
      Thread.sleep(20);
    }
  }

  @Test(timeout = 60_000)
  public void eachServoIsAServiceThatAPluginCanMove() throws Exception {
    while (context.getServiceReferences(Servo.class, null).size() < 3
        || !robot.servos().stream().allMatch(Servo::online)) {
      Thread.sleep(20);
    }
    robot.command(Map.of("main-3", Map.of("torque", true, "position_deg", 18))).get();
    // Half a turn of the H42-20 is 151,875 pulses.
    while (Math.abs(
            robot
                    .read(Map.of("main-3", List.of("present_position")))
                    .get("main-3")
                    .get("present_position")
                - 15_187.5)
        > 1) {
      Thread.sleep(20);
    }
  }

  private boolean resolvesWithImport(String name) throws IOException, BundleException {
    Manifest manifest = new Manifest();
    Map.of(
            "Manifest-Version",
            "1.0",
            "Bundle-ManifestVersion",
            "2",
            "Bundle-SymbolicName",
            "plugin",
            "Import-Package",
            name)
        .forEach(manifest.getMainAttributes()::putValue);
    ByteArrayOutputStream jar = new ByteArrayOutputStream();
    new JarOutputStream(jar, manifest).close();
    Bundle plugin = context.installBundle(name, new ByteArrayInputStream(jar.toByteArray()));
    try {
      return context.getBundle(0).adapt(FrameworkWiring.class).resolveBundles(List.of(plugin));
    } finally {
      plugin.uninstall();
    }
  }

  private List<Bundle> tendonBundles() {
    return Arrays.stream(context.getBundles())
        .filter(bundle -> bundle.getSymbolicName().startsWith("dev.tendon."))
        .toList();
  }
}
