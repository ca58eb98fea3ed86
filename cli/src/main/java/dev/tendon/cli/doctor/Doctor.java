package dev.tendon.cli.doctor;

import dev.tendon.api.Progress;
import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.ports.Holder;
import dev.tendon.ports.SerialPorts;
import dev.tendon.tables.Addressing;
import dev.tendon.tables.Declaration;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Examines each bus first hand, or through the node that is using it. */
final class Doctor {
  private static final Pattern NODE_PROCESS =
      Pattern.compile("(?s).*tendon.* (run|demo|shell)( .*)?");

  private final Settings settings;
  private final Catalog catalog;
  private final Supplier<Optional<NodeSurvey>> node;
  private final Progress progress;
  private final boolean everyBaud;
  private final SerialPorts ports = SerialPorts.system();
  private final Map<String, Survey> surveys = new LinkedHashMap<>();
  private boolean thorough;

  Doctor(
      Settings settings,
      Catalog catalog,
      Supplier<Optional<NodeSurvey>> node,
      Progress progress,
      boolean everyBaud) {
    this.settings = settings;
    this.catalog = catalog;
    this.node = node;
    this.progress = progress;
    this.everyBaud = everyBaud;
  }

  /** From now on also reads whole control tables, and has a node capture packets. */
  void gatherEvidence() {
    thorough = true;
  }

  /** What was seen so far, by the same keys as the findings. */
  Map<String, Survey> surveys() {
    return surveys;
  }

  /**
   * Findings by bus. With no bus in the settings, it takes a running node's, else every adapter.
   *
   * @param rateHz the rate asked of a bus that is not in the settings
   * @param nodeMayHaveThem whether the node that can be asked is likely to use the same buses
   */
  Map<String, List<Finding>> examineAll(double rateHz, boolean nodeMayHaveThem) {
    Map<String, List<Finding>> findings = new LinkedHashMap<>();
    settings.buses().forEach(bus -> findings.put(bus.name(), examine(bus, nodeMayHaveThem)));
    if (findings.isEmpty()) {
      for (String name : node.get().map(NodeSurvey::buses).orElse(List.of())) {
        findings.put(name, throughNode(new BusSettings(name, "", "", 0, 0, rateHz)).orElseThrow());
      }
    }
    if (findings.isEmpty()) {
      for (Path port : ports.list()) {
        findings.put(
            port.toString(),
            examine(new BusSettings("main", "serial", port.toString(), 0, 0, rateHz), false));
        Optional.ofNullable(surveys.remove("main"))
            .ifPresent(survey -> surveys.put(port.toString(), survey));
      }
    }
    if (findings.isEmpty()) {
      findings.put(
          "main",
          List.of(
              Finding.problem(
                  "port",
                  "No serial adapter is present and no node is running; plug an adapter in, or give --serial, --tcp or --broker")));
    }
    return findings;
  }

  List<Finding> examine(BusSettings bus, boolean nodeMayHaveIt) {
    if (bus.transport().equals("serial")) {
      return examineSerial(bus);
    }
    // A second connection could take a serial server away from the node.
    boolean ask =
        nodeMayHaveIt
            || ProcessHandle.allProcesses().anyMatch(process -> isNode(process, bus.address()));
    return (ask ? throughNode(bus) : Optional.<List<Finding>>empty())
        .orElseGet(() -> firstHand(bus));
  }

  private List<Finding> examineSerial(BusSettings bus) {
    if (SerialPorts.isWindowsPort(bus.address())) {
      return throughNode(bus).orElseGet(() -> firstHand(bus));
    }
    Path device;
    try {
      device = ports.device(bus.address());
    } catch (IOException e) {
      return List.of(Finding.problem("port", String.valueOf(e.getMessage())));
    }
    List<Finding> findings = new ArrayList<>();
    List<Holder> holders = ports.holders(device);
    if (holders.isEmpty()) {
      findings.addAll(firstHand(bus));
    } else if (holders.stream()
        .allMatch(
            h -> ProcessHandle.of(h.pid()).filter(process -> isNode(process, "")).isPresent())) {
      findings.addAll(
          throughNode(bus)
              .orElse(
                  List.of(
                      Finding.problem(
                          "port",
                          "A Tendon node, "
                              + holders.get(0)
                              + ", has the port but cannot be asked; give its --broker and --node, or end it"))));
    } else {
      findings.add(Finding.problem("port", SerialPorts.busy(bus.address(), holders)));
    }
    // Last, as opening the port lowers the timer where that is permitted.
    if (ports.latencyTimer(device).isPresent()) {
      findings.add(
          ports
              .latencyWarning(device)
              .map(warning -> Finding.warning("latency_timer", warning))
              .orElse(Finding.ok("latency_timer", "The USB latency timer is at 1 ms or less")));
    }
    return findings;
  }

  private List<Finding> firstHand(BusSettings bus) {
    Transport transport = WireProviders.transport(bus.transport()).orElse(null);
    if (transport == null) {
      return needsNode("reaches a " + bus.transport() + " bus");
    }
    Protocol protocol = WireProviders.protocol(bus.protocol()).orElse(null);
    if (protocol == null) {
      return needsNode("speaks protocol " + bus.protocol());
    }
    List<Finding> findings = new ArrayList<>();
    try (Link link = transport.open(bus.address(), Addressing.FACTORY_BAUD)) {
      findings.add(Finding.ok("port", bus.address() + " is open to this user and free"));
      Set<Integer> expected =
          joints(bus).stream().map(JointSettings::id).collect(Collectors.toSet());
      Survey survey =
          new WireSurvey(link, protocol, catalog, progress)
              .run(bus.baud(), expected, everyBaud, (id, model) -> toRead(bus, id, model));
      findings.addAll(diagnose(survey, bus));
      findings.addAll(SetupFindings.of(survey, joints(bus)));
    } catch (IOException e) {
      findings.add(Finding.problem("port", String.valueOf(e.getMessage())));
    }
    return findings;
  }

  private Collection<Register> toRead(BusSettings bus, int id, Model model) {
    return thorough
        ? model.registers()
        : Stream.concat(
                joints(bus).stream()
                    .filter(joint -> joint.id() == id)
                    .flatMap(
                        joint -> Declaration.of(joint.setup(), model).eeprom().keySet().stream()),
                MechanismFindings.registers(joints(bus), id, model).stream())
            .toList();
  }

  private static List<Finding> needsNode(String ability) {
    return List.of(
        Finding.warning(
            "port", "Only a running node " + ability + "; start one with 'tendon run'"));
  }

  private Optional<List<Finding>> throughNode(BusSettings bus) {
    return node.get()
        .filter(survey -> survey.buses().contains(bus.name()))
        .map(
            survey ->
                survey.connected(bus.name())
                    ? diagnose(survey.run(bus, joints(bus), everyBaud, thorough), bus)
                    : List.of(survey.whyNotConnected(bus.name())));
  }

  private List<Finding> diagnose(Survey survey, BusSettings bus) {
    surveys.put(bus.name(), survey);
    return Diagnosis.of(survey, bus, joints(bus));
  }

  private List<JointSettings> joints(BusSettings bus) {
    return settings.joints().stream().filter(joint -> joint.bus().equals(bus.name())).toList();
  }

  private static boolean isNode(ProcessHandle process, String mention) {
    return process
        .info()
        .commandLine()
        .filter(line -> line.contains(mention) && NODE_PROCESS.matcher(line).matches())
        .isPresent();
  }
}
