package dev.tendon.itests.container;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.tendon.api.config.Settings;
import dev.tendon.itests.harness.ExamContainer;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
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
import org.osgi.framework.Constants;

/** Runs inside the shipped container. */
@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class ContainerExamIT {
  @Inject BundleContext context;
  @Inject Settings settings;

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
  public void onlyTheApiIsExported() {
    assertTrue(tendonBundles().size() > 10);
    for (Bundle bundle : tendonBundles()) {
      if (!bundle.getSymbolicName().equals("dev.tendon.api")) {
        assertNull(bundle.getSymbolicName(), bundle.getHeaders().get(Constants.EXPORT_PACKAGE));
      }
    }
  }

  private List<Bundle> tendonBundles() {
    return Arrays.stream(context.getBundles())
        .filter(bundle -> bundle.getSymbolicName().startsWith("dev.tendon."))
        .toList();
  }
}
