package dev.tendon.transport.serial.internal;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Binds the native methods once per process, in a copy of {@link LibcStubs} that belongs to JNA's
 * class loader.
 *
 * <p>JNA never lets go of a directly mapped class, even after {@code unregister}. One that belonged
 * to this bundle would leak the bundle's class loader at every swap.
 */
final class ResidentStubs {
  private ResidentStubs() {}

  /** The bound methods, by name. */
  static Map<String, MethodHandle> bind() {
    try (InputStream template =
        Objects.requireNonNull(LibcStubs.class.getResourceAsStream("LibcStubs.class"))) {
      MethodHandles.Lookup jna =
          MethodHandles.privateLookupIn(Native.class, MethodHandles.lookup());
      Map<String, MethodHandle> methods = new HashMap<>();
      for (Method method : findOrDefine(jna, template.readAllBytes()).getDeclaredMethods()) {
        methods.put(method.getName(), jna.unreflect(method));
      }
      return methods;
    } catch (IOException | IllegalAccessException e) {
      throw new LinkageError("Cannot bind the system calls", e);
    }
  }

  @SuppressWarnings("LockOnNonEnclosingClassLiteral") // Two revisions share only JNA.
  private static Class<?> findOrDefine(MethodHandles.Lookup jna, byte[] template)
      throws IllegalAccessException {
    // A release with other stubs gets a class of its own.
    String name =
        Native.class.getPackageName()
            + ".TendonStubs"
            + Integer.toHexString(Arrays.hashCode(template));
    synchronized (Native.class) {
      try {
        return Class.forName(name, true, Native.class.getClassLoader());
      } catch (ClassNotFoundException firstUse) {
        String renamed =
            new String(template, StandardCharsets.ISO_8859_1)
                .replace(constant(LibcStubs.class.getName()), constant(name));
        Class<?> stubs = jna.defineClass(renamed.getBytes(StandardCharsets.ISO_8859_1));
        Native.register(stubs, NativeLibrary.getProcess());
        return stubs;
      }
    }
  }

  /** A short class name as a class file holds it: two bytes of length, then the text. */
  private static String constant(String className) {
    return "\0" + (char) className.length() + className.replace('.', '/');
  }
}
