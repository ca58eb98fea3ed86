package dev.tendon.deployer.internal;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.URL;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;

/** Finds classes that a resolved bundle lacks or cannot load, without running any of its code. */
final class ClassCheck {
  private static final String API_CLASS = "dev/tendon/api/TendonException.class";

  private ClassCheck() {}

  static void requireComplete(Bundle bundle, List<DeclaredComponent> components)
      throws JarRejection {
    if (bundle.getEntry(API_CLASS) != null) {
      throw JarRejection.broken(
          "it carries a copy of dev.tendon.api; import those packages instead");
    }
    List<String> roots = new ArrayList<>();
    components.forEach(component -> roots.add(component.implementation()));
    Optional.ofNullable(bundle.getHeaders("").get(Constants.BUNDLE_ACTIVATOR))
        .ifPresent(activator -> roots.add(activator.strip()));
    for (String root : roots) {
      requireLoadable(bundle, root);
    }
    requireOwnClasses(bundle, roots);
  }

  private static void requireLoadable(Bundle bundle, String name) throws JarRejection {
    try {
      // Listing the members loads the types that they name, which loading the class does not.
      Class<?> type = bundle.loadClass(name);
      var unusedConstructors = type.getConstructors();
      var unusedMethods = type.getMethods();
    } catch (ClassNotFoundException | LinkageError e) {
      throw JarRejection.broken("its class " + name + " is missing or cannot be loaded", e);
    }
  }

  /** Follows references from the roots for as long as they stay in the bundle's own packages. */
  private static void requireOwnClasses(Bundle bundle, List<String> roots) throws JarRejection {
    Deque<String> queue = new ArrayDeque<>(roots.stream().map(n -> n.replace('.', '/')).toList());
    Set<String> seen = new HashSet<>(queue);
    Map<String, Boolean> ownPackages = new HashMap<>();
    while (!queue.isEmpty()) {
      String name = queue.remove();
      URL entry = bundle.getEntry(name + ".class");
      if (entry != null) {
        referencesOf(entry).stream().filter(seen::add).forEach(queue::add);
      } else if (ownPackages.computeIfAbsent(
          name.substring(0, name.lastIndexOf('/') + 1),
          folder -> bundle.findEntries("/" + folder, "*.class", false) != null)) {
        requireLoadable(bundle, name.replace('/', '.'));
      }
    }
  }

  /** The classes in a class file's constant pool (section 4.4 of the JVM specification). */
  private static List<String> referencesOf(URL classFile) throws JarRejection {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(classFile.openStream()))) {
      in.skipNBytes(8);
      int count = in.readUnsignedShort();
      Map<Integer, String> texts = new HashMap<>();
      List<Integer> classes = new ArrayList<>();
      int index = 1;
      while (index < count) {
        int tag = in.readUnsignedByte();
        switch (tag) {
          case 1 -> texts.put(index, in.readUTF());
          case 7 -> classes.add(in.readUnsignedShort());
          case 8, 16, 19, 20 -> in.skipNBytes(2);
          case 15 -> in.skipNBytes(3);
          case 3, 4, 9, 10, 11, 12, 17, 18 -> in.skipNBytes(4);
          case 5, 6 -> in.skipNBytes(8);
          default -> throw new IOException("not a class file");
        }
        index += (tag == 5 || tag == 6) ? 2 : 1;
      }
      return classes.stream()
          .map(at -> texts.getOrDefault(at, "["))
          .filter(name -> !name.startsWith("[") && !name.startsWith("java/"))
          .toList();
    } catch (IOException e) {
      throw JarRejection.broken("its class " + classFile.getPath() + " is damaged", e);
    }
  }
}
