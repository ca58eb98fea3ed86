package dev.tendon.devices.internal.cycle;

import dev.tendon.api.model.Role;
import dev.tendon.devices.internal.servo.Caps;
import dev.tendon.devices.internal.servo.Device;
import dev.tendon.devices.internal.servo.Drive;
import java.nio.file.Path;
import java.util.List;

/**
 * Carries a bus's caps over a swap of this bundle, since a servo does not always hold them. They
 * wait as text in the system properties, which pins no class loader and ends with the process.
 */
public final class CapHandover {
  private final String prefix;

  CapHandover(Path home, String bus) {
    prefix = "tendon.devices.caps:" + home + ":" + bus;
  }

  void leave(List<Device> devices) {
    for (Device device : devices) {
      Drive drive = device.drive();
      for (Role role : Caps.ROLES) {
        if (drive != null && drive.caps().get(role) != Caps.UNSET) {
          System.setProperty(key(drive, role), Long.toString(drive.caps().get(role)));
        }
      }
    }
  }

  void take(Drive drive) {
    for (Role role : Caps.ROLES) {
      String left = System.clearProperty(key(drive, role));
      if (left != null) {
        drive.caps().set(role, Long.parseLong(left));
      }
    }
  }

  // A raw cap means nothing to another model.
  private String key(Drive drive, Role role) {
    return prefix + ":" + drive.id() + ":" + drive.device().identity().modelNumber() + ":" + role;
  }
}
