package dev.tendon.itests.structure;

import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiField;
import japicmp.model.JApiMethod;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javassist.CtField;

/**
 * What would keep a plugin of a released API from compiling, resolving or running on another. A
 * {@code @ProviderType} is held to the same rules, since plugins implement those too.
 */
final class ApiBreaks {
  private final Set<String> breaks = new TreeSet<>();

  private ApiBreaks() {}

  /** Each bundle is a JAR, or a folder of classes with a manifest. */
  static Set<String> between(Path releasedBundle, Path presentBundle) throws Exception {
    try (Jar released = new Jar(releasedBundle.toFile());
        Jar present = new Jar(presentBundle.toFile())) {
      JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
      options.setAccessModifier(AccessModifier.PROTECTED);
      options.setNoAnnotations(true);
      List<JApiClass> types =
          new JarArchiveComparator(options).compare(archive(released), archive(present));
      ApiBreaks found = new ApiBreaks();
      types.forEach(found::checkType);
      found.checkVersions(exports(released), exports(present), types);
      return found.breaks;
    }
  }

  private void checkType(JApiClass type) {
    if (type.getChangeStatus() == JApiChangeStatus.NEW) {
      return;
    }
    String name = type.getFullyQualifiedName();
    check(name, type);
    check(name, type.getSuperclass());
    type.getInterfaces().forEach(parent -> check(name, parent));
    type.getConstructors().forEach(constructor -> checkCall(name, constructor));
    for (JApiMethod method : type.getMethods()) {
      checkCall(name + "." + method.getName(), method);
      check(name + "." + method.getName(), method.getReturnType());
    }
    for (JApiField field : type.getFields()) {
      check(name + "." + field.getName(), field);
      // javac has copied the old value into each plugin.
      Optional<Object> constant = field.getOldFieldOptional().map(CtField::getConstantValue);
      if (constant.isPresent()
          && !constant.equals(field.getNewFieldOptional().map(CtField::getConstantValue))) {
        breaks.add(name + "." + field.getName() + ": no longer the constant " + constant.get());
      }
    }
  }

  private void checkCall(String name, JApiBehavior call) {
    check(name, call);
    call.getParameters().forEach(parameter -> check(name, parameter));
  }

  private void check(String name, JApiCompatibility element) {
    element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        // japicmp counts this as a break, but an implementation's own method still wins.
        .filter(
            change -> change.getType() != JApiCompatibilityChangeType.METHOD_ABSTRACT_NOW_DEFAULT)
        .forEach(change -> breaks.add(name + ": " + change.getType()));
  }

  private void checkVersions(
      Map<String, Set<String>> released, Map<String, Set<String>> present, List<JApiClass> types) {
    released.forEach(
        (name, versions) -> {
          Set<String> exported = present.getOrDefault(name, Set.of());
          if (!exported.containsAll(versions)) {
            breaks.add(name + ": no longer exported as " + versions + "; see bundles/api/pom.xml");
          } else if (exported.equals(versions) && hasChanged(name, types)) {
            breaks.add(name + ": changed without a new @Version");
          }
        });
  }

  private static boolean hasChanged(String packageName, List<JApiClass> types) {
    return types.stream()
        .filter(type -> type.getChangeStatus() != JApiChangeStatus.UNCHANGED)
        .map(JApiClass::getFullyQualifiedName)
        .anyMatch(name -> name.substring(0, name.lastIndexOf('.')).equals(packageName));
  }

  private static Map<String, Set<String>> exports(Jar bundle) throws Exception {
    Map<String, Set<String>> versions = new HashMap<>();
    new Parameters(bundle.getManifest().getMainAttributes().getValue("Export-Package"))
        .forEach(
            (name, attributes) ->
                versions
                    .computeIfAbsent(Processor.removeDuplicateMarker(name), any -> new HashSet<>())
                    .add(attributes.getVersion()));
    return versions;
  }

  private static JApiCmpArchive archive(Jar bundle) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bundle.write(bytes);
    return new JApiCmpArchive(bytes.toByteArray(), "", bundle.getName());
  }
}
