package dev.tendon.model.loader.internal;

import dev.tendon.api.Events;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Keeps the {@link Catalog} service in step with the descriptors that are there. */
@Component(service = {})
public final class ModelLoader {
  private final Rejections rejections = new Rejections();
  private final CatalogPublisher publisher;
  private final BundleDescriptors bundles;
  private final DeployedDescriptors deployed;

  @Activate
  public ModelLoader(BundleContext context) {
    publisher = new CatalogPublisher(context, rejections::report);
    bundles = new BundleDescriptors(context, publisher::refresh);
    deployed = new DeployedDescriptors(home(context).resolve("deploy"), publisher::refresh);
    publisher.start(
        () -> Stream.concat(bundles.files().stream(), deployed.files().stream()).toList());
  }

  // Optional, so that swapping the events bundle does not take every model away.
  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  void bindEvents(Events events) {
    rejections.connect(events);
  }

  void unbindEvents(Events events) {
    rejections.disconnect(events);
  }

  @Deactivate
  void close() {
    publisher.close();
    bundles.close();
    deployed.close();
  }

  private static Path home(BundleContext context) {
    String home = context.getProperty("tendon.home");
    return home == null ? Path.of(System.getProperty("user.home"), ".tendon") : Path.of(home);
  }
}
