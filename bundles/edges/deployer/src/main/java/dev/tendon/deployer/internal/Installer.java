package dev.tendon.deployer.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;

/** Installs a checked private copy of a JAR, so that the user's file may change at any moment. */
final class Installer {
  // A fragment makes each location unique, and leaves it a URL that the console can update from.
  private static final String MARK = "#tendon-deploy-";

  private final BundleContext context;
  private final Preflight preflight;

  Installer(BundleContext context, Preflight preflight) {
    this.context = context;
    this.preflight = preflight;
  }

  static boolean isDeployed(Bundle bundle) {
    return bundle.getLocation().contains(MARK);
  }

  Bundle install(Path file) throws JarRejection {
    Path copy = context.getDataFile("incoming.jar").toPath();
    try {
      Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
      preflight.requireSwappable(JarCheck.symbolicName(copy));
      try (InputStream in = Files.newInputStream(copy)) {
        return context.installBundle(file.toUri() + MARK + UUID.randomUUID(), in);
      }
    } catch (IOException e) {
      throw JarRejection.broken("it cannot be read or copied", e);
    } catch (BundleException | IllegalArgumentException e) {
      throw JarRejection.broken("the framework refuses its manifest", e);
    } finally {
      // If this fails, the next JAR overwrites the copy.
      var unused = copy.toFile().delete();
    }
  }
}
