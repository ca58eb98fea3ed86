package dev.tendon.transport.serial.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(
    value = OS.LINUX,
    architectures = {"amd64", "aarch64"})
class SwapTest {
  /** Loads the transport anew and shares its libraries, as a swap of the bundle does. */
  private static final class Revision extends URLClassLoader {
    Revision() {
      super(
          new URL[] {SerialTransport.class.getProtectionDomain().getCodeSource().getLocation()},
          SwapTest.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (!name.startsWith(SerialTransport.class.getPackageName())) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }

  @Test
  void theNativeLibrariesKeepNoSwappedRevisionAlive(@TempDir Path folder) throws Exception {
    Path port = folder.resolve("port");
    try (Pty pty = new Pty(port)) {
      new SerialTransport().open(port.toString(), 57_600).close();
      WeakReference<ClassLoader> revision = useOnce(port);
      assertThat(pty.receive(1)).containsExactly(1);
      await()
          .until(
              () -> {
                System.gc();
                return revision.get() == null;
              });
    }
  }

  private static WeakReference<ClassLoader> useOnce(Path port) throws Exception {
    try (Revision revision = new Revision()) {
      Transport transport =
          revision
              .loadClass(SerialTransport.class.getName())
              .asSubclass(Transport.class)
              .getConstructor()
              .newInstance();
      try (Link link = transport.open(port.toString(), 57_600)) {
        link.write(new byte[] {1}, 0, 1);
      }
      return new WeakReference<>(revision);
    }
  }
}
