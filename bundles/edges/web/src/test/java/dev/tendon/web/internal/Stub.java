package dev.tendon.web.internal;

import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.descriptors.Catalogs;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** A service that answers only the methods that a test gives it, and its default methods. */
public final class Stub {
  private Stub() {}

  /** Each answer is a value, or a {@link Function} of the first argument. */
  @SuppressWarnings("unchecked")
  public static <T> T of(Class<T> type, Map<String, Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> {
              if (method.getName().equals("equals")) {
                return System.identityHashCode(self) == System.identityHashCode(arguments[0]);
              }
              if (method.isDefault() && !answers.containsKey(method.getName())) {
                return InvocationHandler.invokeDefault(self, method, arguments);
              }
              Object answer =
                  Objects.requireNonNull(answers.get(method.getName()), method.getName());
              return answer instanceof Function<?, ?> function
                  ? ((Function<Object, ?>) function).apply(arguments == null ? null : arguments[0])
                  : answer;
            }));
  }

  public static Function<Object, Object> by(Function<Object, Object> answer) {
    return answer;
  }

  public static Model model(String name) {
    return Shipped.CATALOG.models().stream()
        .filter(model -> model.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  private static final class Shipped {
    static final Catalog CATALOG =
        Catalogs.fromPaths(
            List.of(Path.of(System.getProperty("tendon.root"), "bundles", "models")));
  }
}
