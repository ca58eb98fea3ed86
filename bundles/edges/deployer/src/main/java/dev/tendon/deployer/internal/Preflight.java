package dev.tendon.deployer.internal;

import dev.tendon.deployer.internal.DeclaredComponent.Need;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;

/** Everything that can be known of a new bundle while the old one still runs. */
final class Preflight {
  private static final String NATIVE = "its native library loads only once in a process";
  private static final String FOUNDATION = "the whole node rests on it";
  private static final Map<String, String> NEVER_SWAPPED =
      Map.of(
          "com.fazecast.jSerialComm",
          NATIVE,
          "com.sun.jna",
          NATIVE,
          "com.sun.jna.platform",
          NATIVE,
          "dev.tendon.libc",
          "its native bindings last as long as the process",
          "dev.tendon.handover",
          "it holds what swapped bundles leave for their successors",
          "dev.tendon.api",
          FOUNDATION,
          Constants.SYSTEM_BUNDLE_SYMBOLICNAME,
          FOUNDATION);

  private final BundleContext context;
  private final FrameworkWiring wiring;

  Preflight(BundleContext context, FrameworkWiring wiring) {
    this.context = context;
    this.wiring = wiring;
  }

  void requireSwappable(String name) throws JarRejection {
    String why = NEVER_SWAPPED.get(name);
    for (Bundle bundle : context.getBundles()) {
      if (why == null && name.equals(bundle.getSymbolicName())) {
        if (bundle.equals(context.getBundle())) {
          why = "it does the swapping";
        } else if (bundle.getBundleId() == Constants.SYSTEM_BUNDLE_ID
            || wiring.getDependencyClosure(List.of(bundle)).contains(context.getBundle())) {
          why = FOUNDATION;
        }
      }
    }
    if (why != null) {
      throw JarRejection.broken(
          name + " is never swapped, since " + why + "; install a newer Tendon and restart");
    }
  }

  void requireSound(Bundle bundle) throws JarRejection {
    if (!wiring.resolveBundles(List.of(bundle))) {
      throw JarRejection.waiting(whyUnresolved(bundle));
    }
    ClassCheck.requireComplete(bundle, DeclaredComponent.allOf(bundle));
  }

  private String whyUnresolved(Bundle bundle) {
    List<String> missing = new ArrayList<>();
    for (BundleRequirement need :
        bundle.adapt(BundleRevision.class).getDeclaredRequirements(null)) {
      Map<String, String> directives = need.getDirectives();
      if (directives.getOrDefault("resolution", "mandatory").equals("mandatory")
          && directives.getOrDefault("effective", "resolve").equals("resolve")
          && wiring.findProviders(need).isEmpty()) {
        missing.add(directives.getOrDefault("filter", need.getNamespace()));
      }
    }
    return missing.isEmpty()
        ? "it cannot be resolved: a bundle that it imports from cannot start, or their packages conflict"
        : "it needs " + String.join(", ", missing) + ", which nothing provides; deploy that too";
  }

  /**
   * Refuses a replacement that would only wait, for a service that the old bundle did without. A
   * component that it adds may wait, as long as another one runs.
   */
  void requireServices(Bundle bundle, Bundle old) throws JarRejection {
    List<DeclaredComponent> before = DeclaredComponent.allOf(old);
    List<DeclaredComponent> after = DeclaredComponent.allOf(bundle);
    Map<String, Need> blocked = new TreeMap<>();
    for (DeclaredComponent component : after) {
      for (Need need : component.needs()) {
        if (before.stream().noneMatch(other -> other.needs().contains(need))
            && after.stream().noneMatch(other -> other.provides().contains(need.service()))
            && !isRegistered(need)) {
          blocked.put(component.name(), need);
        }
      }
    }
    for (Map.Entry<String, Need> entry : blocked.entrySet()) {
      if (blocked.size() == after.size()
          || before.stream().anyMatch(other -> other.name().equals(entry.getKey()))) {
        throw JarRejection.waiting(
            "its component %s needs the service %s, which nothing provides; deploy that too"
                .formatted(entry.getKey(), entry.getValue()));
      }
    }
  }

  private boolean isRegistered(Need need) throws JarRejection {
    try {
      String filter = need.target().isEmpty() ? null : need.target();
      return context.getAllServiceReferences(need.service(), filter) != null;
    } catch (InvalidSyntaxException e) {
      throw JarRejection.broken("its reference to " + need.service() + " has a wrong target", e);
    }
  }
}
