package dev.tendon.transport.serial.internal;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Transport;
import dev.tendon.ports.Holder;
import dev.tendon.ports.SerialPorts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Component;

/** Opens serial ports, or says in one line why not. It keeps nothing between opens. */
@Component
public final class SerialTransport implements Transport {
  /** A rate that every port has, to open at before the wanted one is tried. */
  private static final int COMMON_BAUD = 57_600;

  private static final int WINDOWS_NOT_FOUND = 2;
  private static final int WINDOWS_IN_USE = 5;

  private final SerialPorts ports;
  private final BooleanSupplier useDescriptor;

  public SerialTransport() {
    this(SerialPorts.system(), DescriptorChannel::available);
  }

  SerialTransport(SerialPorts ports, BooleanSupplier useDescriptor) {
    this.ports = ports;
    this.useDescriptor = useDescriptor;
  }

  @Override
  public String scheme() {
    return "serial";
  }

  @Override
  public Link open(String address, int baud) throws IOException {
    if (SerialPorts.isWindowsPort(address)) {
      return openPortable(address, address, baud, List::of);
    }
    Path device = ports.device(address);
    List<Holder> holders = ports.holders(device);
    if (!holders.isEmpty()) {
      throw new IOException(SerialPorts.busy(address, holders));
    }
    Supplier<List<String>> warnings = () -> ports.lowerLatencyTimer(device).stream().toList();
    return useDescriptor.getAsBoolean()
        ? openWithDescriptor(address, device, baud, warnings)
        : openPortable(address, device.toString(), baud, warnings);
  }

  private Link openWithDescriptor(
      String address, Path device, int baud, Supplier<List<String>> warnings) throws IOException {
    SerialPort port = find(address, device.toString());
    // The lock comes first, so that a port in use is left exactly as it is.
    DescriptorChannel channel = DescriptorChannel.lock(address, device, ports);
    port.disableExclusiveLock();
    Link link = configure(address, port, channel, baud, warnings);
    channel.barOtherOpens();
    TimeSlice.shorten();
    return link;
  }

  private Link openPortable(String address, String name, int baud, Supplier<List<String>> warnings)
      throws IOException {
    SerialPort port = find(address, name);
    return configure(address, port, new ParkingChannel(address, port), baud, warnings);
  }

  private Link configure(
      String address, SerialPort port, Channel channel, int baud, Supplier<List<String>> warnings)
      throws IOException {
    try {
      port.setComPortTimeouts(SerialPort.TIMEOUT_NONBLOCKING, 0, 0);
      // The library does not say whether the rate or the port is at fault. A second try tells.
      if (!openAt(port, baud) && !openAt(port, COMMON_BAUD)) {
        throw new IOException(explain(address, port.getLastErrorCode()));
      }
      if (port.getBaudRate() != baud || !channel.runsAt(baud)) {
        throw new IOException(
            "Serial port %s cannot run at %d baud; choose a rate that the adapter supports"
                .formatted(address, baud));
      }
      // Opening asks the driver for low latency, so only now is it known what is left to warn of.
      return new SerialLink(address, port, channel, warnings.get());
    } catch (IOException | RuntimeException e) {
      port.closePort();
      channel.close();
      throw e;
    }
  }

  private SerialPort find(String address, String name) throws IOException {
    try {
      return Libraries.load(() -> SerialPort.getCommPort(name));
    } catch (SerialPortInvalidPortException e) {
      throw new IOException(ports.missing(address), e);
    } catch (LinkageError e) {
      throw new IOException(
          "The serial port library cannot load; let Java write to and run from its temporary folder ("
              + System.getProperty("java.io.tmpdir")
              + "), then restart",
          e);
    }
  }

  private static boolean openAt(SerialPort port, int baud) {
    port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    return baud > 0 && port.openPort(0);
  }

  private String explain(String address, int error) {
    if (!SerialPorts.isWindowsPort(address)) {
      return Errno.explainOpen(error, address, ports);
    }
    return switch (error) {
      case WINDOWS_NOT_FOUND -> ports.missing(address);
      case WINDOWS_IN_USE -> SerialPorts.busy(address, List.of());
      default -> Errno.cannotOpen(error, address);
    };
  }
}
