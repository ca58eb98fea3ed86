package dev.tendon.settings;

import dev.tendon.api.config.BusSettings;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Text;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The buses of the file, with the flags laid over the one that they are for. */
final class Buses {
  private static final String MAIN = "main";
  private static final String DEMO_SERVOS = "1=H54-200-S500-R,2=H54-100-S500-R,3=H42-20-S300-R";
  private static final List<String> BUILT_IN = List.of("serial", "tcp", "sim");
  private static final List<String> KEYS =
      List.of("serial", "tcp", "sim", "baud", "rate", "protocol", "transport", "address");
  private static final double DEFAULT_RATE_HZ = 100;
  private static final String DEFAULT_PROTOCOL = "2";
  // A plugin's protocol may go by the symbolic name of its bundle, which has dots.
  private static final Pattern PROTOCOL = Pattern.compile("[\\w.-]{1,128}");

  private final Path home;
  private final Set<String> inFile;
  private final List<BusSettings> buses = new ArrayList<>();
  private final Map<String, String> busByPort = new HashMap<>();

  /** How a bus is reached, and where that was said. */
  private record Route(String transport, String address, YamlValue place) {}

  Buses(Section root, Flags flags, Path home) {
    this.home = home;
    Map<String, Section> sections = new LinkedHashMap<>();
    root.named("buses")
        .forEach(
            (name, bus) ->
                sections.put(Scalars.name(bus, name, "the bus name"), Section.of(bus, KEYS)));
    this.inFile = Set.copyOf(sections.keySet());
    Optional<Route> flagged = routeOf(flags, root);
    if (flagged.isPresent()) {
      sections.putIfAbsent(MAIN, root.emptied());
    }
    checkTuning(flags, sections.keySet());
    sections.forEach(
        (name, bus) -> {
          Optional<Route> saved = routeOf(bus);
          Route route =
              flagged
                  .filter(any -> name.equals(MAIN))
                  .or(() -> saved)
                  .orElseThrow(
                      () -> bus.error("bus '" + name + "' has no port; add serial, tcp or sim"));
          if (flags.demo() && !route.transport().equals("sim")) {
            throw route.place().error("the demo never opens a real bus; use 'tendon run'");
          }
          add(name, route, name.equals(MAIN) || sections.size() == 1 ? bus.under(flags) : bus);
        });
  }

  List<BusSettings> all() {
    return List.copyOf(buses);
  }

  /**
   * The names that a servo may give. With no bus yet, a later run's flag can bring {@code main}.
   */
  List<String> names() {
    return buses.isEmpty() ? List.of(MAIN) : buses.stream().map(BusSettings::name).toList();
  }

  /** The bus of a servo that names none. A bus that a flag adds never takes a file's servos. */
  Optional<String> implied() {
    return inFile.size() > 1
        ? Optional.empty()
        : Optional.of(inFile.stream().findAny().orElse(MAIN));
  }

  private static void checkTuning(Flags flags, Set<String> names) {
    flags.get("baud").ifPresent(Buses::baud);
    flags.get("rate").ifPresent(Buses::rate);
    Optional<YamlValue> flag = flags.get("baud").or(() -> flags.get("rate"));
    if (flag.isPresent() && names.size() > 1 && !names.contains(MAIN)) {
      throw flag.get()
          .error("there are several buses and none is called main; set it in tendon.yaml instead");
    }
  }

  private void add(String name, Route route, Section bus) {
    if (!route.transport().equals("sim")) {
      String other = busByPort.putIfAbsent(identity(route), name);
      if (other != null) {
        throw route
            .place()
            .error(
                "buses '%s' and '%s' are both on %s; give each its own port"
                    .formatted(other, name, route.address()));
      }
    }
    int baud = bus.value("baud", Buses::baud, 0);
    int baudLine =
        bus.inFile("baud")
            .filter(saved -> baud != 0 && baud(saved) == baud)
            .map(YamlValue::line)
            .orElse(0);
    double rate = bus.value("rate", Buses::rate, DEFAULT_RATE_HZ);
    String protocol = bus.inFile("protocol").map(Buses::protocol).orElse(DEFAULT_PROTOCOL);
    buses.add(
        new BusSettings(name, route.transport(), route.address(), baud, baudLine, rate, protocol));
  }

  private static String protocol(YamlValue value) {
    String name = value.text();
    if (!PROTOCOL.matcher(name).matches()) {
      throw value.error(
          "protocol must be 2, 1 or the name of a plugin's protocol, not " + Text.quote(name));
    }
    // The manuals write 2.0 and 1.0.
    return name.replaceFirst("^(\\d+)\\.0+$", "$1");
  }

  private static int baud(YamlValue value) {
    return value.text().equalsIgnoreCase("auto") ? 0 : (int) value.integer(1_200, 12_000_000);
  }

  private static double rate(YamlValue value) {
    return Scalars.rate(value, 1);
  }

  private Optional<Route> routeOf(Flags flags, Section root) {
    Optional<Route> route = single(builtIn(root.emptied().under(flags)));
    if (!flags.demo() || flags.example().isPresent()) {
      return route;
    }
    return route.or(
        () -> Optional.of(new Route("sim", DEMO_SERVOS, YamlValue.ofFlag("--sim", DEMO_SERVOS))));
  }

  private Optional<Route> routeOf(Section bus) {
    List<Route> routes = builtIn(bus);
    if (bus.inFile("transport").isPresent() || bus.inFile("address").isPresent()) {
      YamlValue transport = bus.require("transport");
      routes.add(
          route(
              Scalars.name(transport, transport.text(), "the transport"), bus.require("address")));
    }
    return single(routes);
  }

  private List<Route> builtIn(Section bus) {
    List<Route> routes = new ArrayList<>();
    BUILT_IN.forEach(key -> bus.winner(key).ifPresent(value -> routes.add(route(key, value))));
    return routes;
  }

  private static Optional<Route> single(List<Route> routes) {
    if (routes.size() > 1) {
      YamlValue second = routes.get(1).place();
      throw second.error(
          "a bus has one port, but %s and %s are both given; keep one"
              .formatted(routes.get(0).place().name(), second.name()));
    }
    return routes.stream().findFirst();
  }

  private Route route(String transport, YamlValue value) {
    String address = Scalars.line(value);
    if (transport.equals("tcp")) {
      address = endpoint(value).toString();
    } else if (transport.equals("serial") && value.line() > 0 && address.matches("[^/]+/.*")) {
      // A bare COM3 or ttyUSB0 is the system's name for a port, not a path.
      address = UserFiles.resolve(value, home).toString();
    }
    return new Route(transport, address, value);
  }

  private static HostPort endpoint(YamlValue value) {
    String typed = value.text();
    return HostPort.parse(typed.replaceFirst("(?i)^tcp://", ""), 0)
        .orElseThrow(
            () ->
                value.error(
                    value.name()
                        + " must be HOST:PORT, such as gateway.example:4001"
                        + (typed.contains("@") ? "" : ", not " + Text.quote(typed))));
  }

  /** The same for every way of spelling one port. */
  private static String identity(Route route) {
    if (route.transport().equals("serial")) {
      try {
        return Path.of(route.address()).toRealPath().toString();
      } catch (IOException | InvalidPathException e) {
        return route.address();
      }
    }
    return route.transport() + " " + route.address().replaceFirst("^localhost:", "127.0.0.1:");
  }
}
