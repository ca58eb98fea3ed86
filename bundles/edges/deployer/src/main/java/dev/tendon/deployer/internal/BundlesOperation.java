package dev.tendon.deployer.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.text.Values;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/** Lists the bundles, where each came from, and why any of its components is not running. */
final class BundlesOperation implements Operation {
  private final BundleContext context;
  private final Deployments deployments;
  private final Components components;
  private final DisplacedBundles displacedBundles;

  BundlesOperation(
      BundleContext context,
      Deployments deployments,
      Components components,
      DisplacedBundles displacedBundles) {
    this.context = context;
    this.deployments = deployments;
    this.components = components;
    this.displacedBundles = displacedBundles;
  }

  @Override
  public String name() {
    return "bundles";
  }

  @Override
  public String summary() {
    return "List the bundles, and say why any component is waiting";
  }

  @Override
  public Object run(Map<String, Object> arguments, Progress progress) {
    Object rejected = Values.withKeys(arguments, List.of("rejected")).get("rejected");
    Map<String, List<Bundle>> byName =
        Stream.of(context.getBundles())
            .collect(
                Collectors.groupingBy(BundlesOperation::nameOf, TreeMap::new, Collectors.toList()));
    List<Map<String, Object>> list = new ArrayList<>();
    byName.values().forEach(namesakes -> shown(namesakes).forEach(b -> list.add(describe(b))));
    if (rejected != null && Values.flag(rejected, "rejected")) {
      deployments.refusals().forEach((file, reason) -> list.add(describe(file, reason)));
    }
    return list;
  }

  /**
   * In the middle of a swap, the stopped bundle stands for its name, which so never goes missing.
   */
  private List<Bundle> shown(List<Bundle> namesakes) {
    List<Bundle> inPlace = namesakes.stream().filter(this::isInPlace).toList();
    return inPlace.isEmpty()
        ? namesakes.stream().filter(displacedBundles::holds).limit(1).toList()
        : inPlace;
  }

  /** Leaves out a displaced bundle, and a new one that has not yet passed its checks. */
  private boolean isInPlace(Bundle bundle) {
    return !displacedBundles.holds(bundle)
        && (!Installer.isDeployed(bundle) || deployments.fileOf(bundle).isPresent());
  }

  private Map<String, Object> describe(Bundle bundle) {
    Map<String, Object> entry =
        entry(
            nameOf(bundle),
            bundle.getVersion().toString(),
            stateOf(bundle),
            deployments.fileOf(bundle).map(BundlesOperation::source).orElse("shipped"));
    List<Map<String, String>> waiting = new ArrayList<>();
    components
        .waiting(bundle)
        .forEach(
            (name, why) -> waiting.add(new TreeMap<>(Map.of("component", name, "reason", why))));
    entry.put("waiting", waiting);
    return entry;
  }

  private static Map<String, Object> describe(Path file, String reason) {
    Map<String, Object> entry =
        entry(String.valueOf(file.getFileName()), "", "rejected", source(file));
    entry.put("waiting", List.of());
    entry.put("reason", reason);
    return entry;
  }

  private static Map<String, Object> entry(
      String name, String version, String state, String source) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("name", name);
    entry.put("version", version);
    entry.put("state", state);
    entry.put("source", source);
    return entry;
  }

  private static String source(Path file) {
    return "deploy/" + file.getFileName();
  }

  private static String nameOf(Bundle bundle) {
    return Objects.requireNonNullElse(bundle.getSymbolicName(), "bundle " + bundle.getBundleId());
  }

  private static String stateOf(Bundle bundle) {
    return switch (bundle.getState()) {
      case Bundle.ACTIVE -> "active";
      case Bundle.STARTING -> "starting";
      case Bundle.STOPPING -> "stopping";
      case Bundle.RESOLVED -> "resolved";
      case Bundle.INSTALLED -> "installed";
      default -> "uninstalled";
    };
  }
}
