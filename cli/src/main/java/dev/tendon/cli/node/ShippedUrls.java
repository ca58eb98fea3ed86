package dev.tendon.cli.node;

import java.io.IOException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Path;
import java.util.Map;
import org.apache.karaf.util.maven.Parser;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.url.AbstractURLStreamHandlerService;
import org.osgi.service.url.URLConstants;
import org.osgi.service.url.URLStreamHandlerService;

/**
 * Opens the {@code mvn:} locations of the shipped bundles, so that {@code Bundle.update()} works
 * without the Maven resolver that the console brings.
 */
final class ShippedUrls extends AbstractURLStreamHandlerService {
  private final Path repository;

  private ShippedUrls(Path repository) {
    this.repository = repository;
  }

  static void register(BundleContext context, Path repository) {
    context.registerService(
        URLStreamHandlerService.class,
        new ShippedUrls(repository),
        FrameworkUtil.asDictionary(Map.of(URLConstants.URL_HANDLER_PROTOCOL, "mvn")));
  }

  @Override
  public URLConnection openConnection(URL url) throws IOException {
    return repository
        .resolve(Parser.pathFromMaven(url.toExternalForm()))
        .toUri()
        .toURL()
        .openConnection();
  }
}
