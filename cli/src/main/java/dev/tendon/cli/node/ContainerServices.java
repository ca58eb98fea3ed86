package dev.tendon.cli.node;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Calls the container's services by reflection: their classes are not this class loader's. */
final class ContainerServices {
  private ContainerServices() {}

  static Optional<Object> find(Container container, String filter) {
    return container.context().flatMap(context -> find(context, filter));
  }

  static Optional<Object> ofType(Container container, String type) {
    return find(container, "(objectClass=" + type + ")");
  }

  /** Calls the method of the interface {@code type} that has this name and number of arguments. */
  static @Nullable Object call(Object target, String type, String name, Object... arguments)
      throws InvocationTargetException {
    try {
      for (Method method :
          Class.forName(type, false, target.getClass().getClassLoader()).getMethods()) {
        if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
          return method.invoke(target, arguments);
        }
      }
      throw new NoSuchMethodError(type + "." + name);
    } catch (ClassNotFoundException | IllegalAccessException e) {
      throw new LinkageError(type + "." + name, e);
    }
  }

  private static Optional<Object> find(BundleContext context, String filter) {
    try {
      ServiceReference<?>[] found = context.getAllServiceReferences(null, filter);
      return found == null ? Optional.empty() : Optional.ofNullable(context.getService(found[0]));
    } catch (IllegalStateException stopped) {
      return Optional.empty();
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(filter, e);
    }
  }
}
