package dev.tendon.deployer.internal;

import dev.tendon.deployer.internal.DeclaredComponent.Need;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.service.component.runtime.dto.ReferenceDTO;
import org.osgi.service.component.runtime.dto.UnsatisfiedReferenceDTO;

/** Asks the Declarative Services runtime how a bundle's components fare. */
final class Components {
  private final BundleContext context;
  private final ServiceComponentRuntime runtime;

  Components(BundleContext context, ServiceComponentRuntime runtime) {
    this.context = context;
    this.runtime = runtime;
  }

  /** Why each component that is neither running nor ready to run is not, by its name. */
  Map<String, String> waiting(Bundle bundle) {
    Map<String, String> reasons = new TreeMap<>();
    for (ComponentDescriptionDTO component : runtime.getComponentDescriptionDTOs(bundle)) {
      Collection<ComponentConfigurationDTO> instances =
          runtime.getComponentConfigurationDTOs(component);
      if (!runtime.isComponentEnabled(component)) {
        reasons.put(component.name, "is disabled");
      } else if (instances.isEmpty()) {
        reasons.put(component.name, awaitedConfiguration(component));
      }
      instances.forEach(one -> reason(one).ifPresent(why -> reasons.put(component.name, why)));
    }
    return reasons;
  }

  /** Refuses a started bundle with a component that failed. One that waits has not failed. */
  void requireNoFailure(Bundle bundle) throws JarRejection {
    for (DeclaredComponent declared : DeclaredComponent.allOf(bundle)) {
      String its = "its component " + declared.name();
      ComponentDescriptionDTO component =
          runtime.getComponentDescriptionDTO(bundle, declared.name());
      if (component == null) {
        throw JarRejection.broken(
            its + " has a descriptor that is not valid; the log has the cause");
      }
      boolean obtained = true;
      for (ComponentConfigurationDTO instance : runtime.getComponentConfigurationDTOs(component)) {
        obtained &=
            instance.state != ComponentConfigurationDTO.SATISFIED || obtain(bundle, instance);
      }
      for (ComponentConfigurationDTO instance : runtime.getComponentConfigurationDTOs(component)) {
        if (instance.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
          throw JarRejection.broken(its + " " + failure(instance));
        }
      }
      if (!obtained) {
        throw JarRejection.broken(its + " failed to activate; the log has the cause");
      }
    }
  }

  /** A delayed component is not made until its service is used, so use it once. */
  private boolean obtain(Bundle bundle, ComponentConfigurationDTO instance) {
    ServiceReference<?>[] services = bundle.getRegisteredServices();
    if (instance.service == null || services == null) {
      return true;
    }
    for (ServiceReference<?> service : services) {
      if (service.getProperty(Constants.SERVICE_ID).equals(instance.service.id)) {
        if (context.getService(service) == null) {
          // A service that was withdrawn meanwhile has not failed.
          return service.getBundle() == null;
        }
        context.ungetService(service);
      }
    }
    return true;
  }

  private static Optional<String> reason(ComponentConfigurationDTO instance) {
    return switch (instance.state) {
      case ComponentConfigurationDTO.FAILED_ACTIVATION -> Optional.of(failure(instance));
      case ComponentConfigurationDTO.UNSATISFIED_REFERENCE ->
          Optional.of(awaitedServices(instance));
      case ComponentConfigurationDTO.UNSATISFIED_CONFIGURATION ->
          Optional.of(awaitedConfiguration(instance.description));
      default -> Optional.empty();
    };
  }

  /** The failure is a stack trace, whose last cause is the one to mend. */
  private static String failure(ComponentConfigurationDTO instance) {
    String trace = String.valueOf(instance.failure);
    String marker = "\nCaused by: ";
    int last = trace.lastIndexOf(marker);
    return "failed to activate: "
        + JarRejection.firstLine(last < 0 ? trace : trace.substring(last + marker.length()));
  }

  private static String awaitedServices(ComponentConfigurationDTO instance) {
    Set<String> services = new TreeSet<>();
    for (UnsatisfiedReferenceDTO unsatisfied : instance.unsatisfiedReferences) {
      for (ReferenceDTO reference : instance.description.references) {
        if (reference.name.equals(unsatisfied.name)) {
          String target = Objects.requireNonNullElse(unsatisfied.target, "");
          services.add(new Need(reference.interfaceName, target).toString());
        }
      }
    }
    return "waits for the service " + String.join(", ", services);
  }

  private static String awaitedConfiguration(ComponentDescriptionDTO component) {
    return "waits for the configuration " + String.join(", ", component.configurationPid);
  }
}
