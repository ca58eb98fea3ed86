package dev.tendon.cli.sim;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Role;
import dev.tendon.simulator.HardwareFault;
import dev.tendon.simulator.LineFault;
import dev.tendon.simulator.Load;
import dev.tendon.simulator.SimBus;
import dev.tendon.simulator.SimServo;
import dev.tendon.simulator.serve.SimServer;
import dev.tendon.simulator.serve.TcpServer;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The commands that a user gives a running simulator. */
final class FaultCommands {
  private static final String DONE = "ok";
  private static final int LONGEST_LATENESS_MS = 60_000;
  private static final Pattern SEPARATOR = Pattern.compile("[\\s=]+");

  /** In {@code arguments}, a word in brackets may be left out and one with dots takes the rest. */
  private record Command(String arguments, String help, Function<List<String>, String> action) {
    List<String> words() {
      return arguments.isEmpty() ? List.of() : List.of(arguments.split(" "));
    }
  }

  private final Map<String, Command> commands = new LinkedHashMap<>();
  private final SimBus bus;
  private final SimServer server;

  FaultCommands(
      SimBus bus, SimServer server, Catalog catalog, Consumer<SimServo> prepare, Runnable quit) {
    this.bus = bus;
    this.server = server;
    defineLineFaults();
    defineAdapter();
    defineServoFaults();
    defineLoads();
    define(
        "add",
        "LIST...",
        "connect more servos, as in --servos",
        args -> add(catalog, args.get(0), prepare));
    define(
        "add-new",
        "LIST...",
        "the same with factory settings: 57600 baud",
        args -> add(catalog, args.get(0), servo -> {}));
    defineForServos(
        "remove", "", "disconnect a servo for good", (servo, args) -> bus.remove(servo));
    define(
        "poke",
        "ID REGISTER VALUE",
        "set a register, past every lock",
        args -> servo(args).poke(args.get(1), Values.raw(args.get(2), "the value")));
    commands.put(
        "get",
        new Command(
            "ID REGISTER...",
            "print a register",
            args -> String.valueOf(servo(args).get(args.get(1)))));
    commands.put("status", new Command("", "print each servo's true state", args -> status()));
    commands.put("help", new Command("", "print this list", args -> help()));
    define("quit", "", "stop the simulator", args -> quit.run());
  }

  /** Carries out one line, and returns what to print. */
  String run(String line) {
    String[] parts = SEPARATOR.split(line.replace("\uFEFF", "").strip(), 2);
    String name = Names.key(parts[0]).replace('_', '-');
    Command command = commands.get(name);
    if (command == null) {
      throw refusal(
          "unknown command "
              + Text.quote(parts[0])
              + "; "
              + Names.suggest(name, commands.keySet()));
    }
    List<String> expected = command.words();
    List<String> args =
        parts.length < 2 || parts[1].isEmpty()
            ? List.of()
            : List.of(
                SEPARATOR.split(
                    parts[1], command.arguments().endsWith("...") ? expected.size() : 0));
    if (args.size() > expected.size()
        || args.size() < expected.stream().filter(word -> !word.startsWith("[")).count()) {
      throw refusal("write it as: " + (name + " " + command.arguments()).strip());
    }
    return command.action().apply(args);
  }

  private void defineLineFaults() {
    for (LineFault fault : LineFault.values()) {
      define(
          fault.key(),
          "[SHARE|once|off]",
          describe(fault),
          args -> {
            if (!args.isEmpty() && args.get(0).equalsIgnoreCase("once")) {
              bus.faults().once(fault);
            } else {
              bus.faults().set(fault, args.isEmpty() ? 1 : share(args.get(0)));
            }
          });
    }
    define(
        "lateness",
        "MS",
        "how late a late reply is; 100 at first",
        args ->
            bus.faults()
                .setLateness(
                    Duration.ofMillis(
                        Values.integer(args.get(0), "lateness", 1, LONGEST_LATENESS_MS))));
    define("clean", "", "end all the faults above", args -> bus.faults().clear());
    define(
        "take-turns",
        "[on|off]",
        "servos that share an ID reply in turn, not at once",
        args -> bus.faults().setTwinsTakeTurns(on(args, 0)));
    define("unplug", "", "take the port away", args -> server.unplug());
    define("replug", "", "bring the port back", args -> replug());
    define(
        "hang",
        "[on|off]",
        "the TCP server dies without closing",
        args -> tcp().setSilent(on(args, 0)));
    define(
        "telnet",
        "[on|off]",
        "the TCP server speaks telnet to new clients",
        args -> tcp().setTelnet(on(args, 0)));
  }

  private void defineAdapter() {
    define(
        "latency-timer",
        "MS|off",
        "hold replies back as an FTDI adapter does",
        args ->
            bus.adapter().setLatencyTimer(AdapterSettings.latencyTimer(args.get(0), "the timer")));
    define(
        "max-baud",
        "N|off",
        "claim every rate, but run no faster than this",
        args -> bus.adapter().setHighestBaud(AdapterSettings.highestBaud(args.get(0), "the rate")));
    defineForServos(
        "connector",
        "1|2",
        "servos on different connectors do not hear each other",
        (servo, args) ->
            servo.setConnector((int) Values.integer(args.get(1), "the connector", 1, 2)));
  }

  private void defineServoFaults() {
    defineForServos(
        "silent",
        "[on|off]",
        "cut a servo's data wire",
        (servo, args) -> servo.setSilent(on(args, 1)));
    defineForServos(
        "ignore-fast-reads",
        "[on|off]",
        "as old firmware does",
        (servo, args) -> servo.ignoreFastReads(on(args, 1)));
    defineForServos(
        "lose-write-reply",
        "",
        "its next write works but is not answered",
        (servo, args) -> servo.loseNextWriteReply());
    defineForServos(
        "power-cycle",
        "",
        "cut and restore power between two packets",
        (servo, args) -> servo.powerCycle());
    defineForServos("power-off", "", "cut its power", (servo, args) -> servo.powerOff());
    defineForServos("power-on", "", "restore its power", (servo, args) -> servo.powerOn());
    defineForServos(
        "overload",
        "",
        "raise the overload error",
        (servo, args) -> servo.raise(HardwareFault.OVERLOAD));
    defineForServos(
        "raise",
        "ERROR...",
        "raise another hardware error, such as encoder",
        (servo, args) -> servo.raise(hardwareFault(args.get(1))));
    defineForServos(
        "temperature",
        "CELSIUS",
        "heat or cool it",
        (servo, args) ->
            servo.setTemperature((int) Values.integer(args.get(1), "the temperature", 0, 255)));
    defineForServos(
        "voltage",
        "VOLTS",
        "change its supply",
        (servo, args) -> servo.setVoltage(within(args.get(1), "the voltage", 0, 1000)));
    define(
        "turn",
        "ID DEGREES",
        "turn a limp shaft by hand",
        args -> servo(args).turnByHand(within(args.get(1), "the angle", -360_000, 360_000)));
  }

  private void defineLoads() {
    define(
        "load",
        "ID KEY=VALUE|off...",
        "set or change a load, such as mass_kg=2 lever_m=0.3 max_deg=45",
        args -> bus.atomically(() -> load(ServoChoice.each(bus, args.get(0)), args.get(1))));
    defineForServos(
        "block",
        "[on|off]",
        "jam a shaft where it is",
        (servo, args) -> servo.setBlocked(on(args, 1)));
  }

  /** Changes every servo or none. */
  private static void load(List<SimServo> servos, String pairs) {
    if (pairs.equalsIgnoreCase("off")) {
      servos.forEach(SimServo::removeLoad);
      return;
    }
    Map<SimServo, Load> loads = new LinkedHashMap<>();
    servos.forEach(servo -> loads.put(servo, servo.load().orElse(Load.BARE).with(pairs)));
    loads.forEach(SimServo::requireRoomFor);
    loads.forEach(SimServo::setLoad);
  }

  /** A command whose first word may also be {@code all}. No packet comes between two servos. */
  private void defineForServos(
      String name, String arguments, String help, BiConsumer<SimServo, List<String>> action) {
    define(
        name,
        ("ID " + arguments).strip(),
        help,
        args ->
            bus.atomically(
                () ->
                    ServoChoice.each(bus, args.get(0))
                        .forEach(servo -> action.accept(servo, args))));
  }

  private void define(String name, String arguments, String help, Consumer<List<String>> action) {
    commands.put(
        name,
        new Command(
            arguments,
            help,
            args -> {
              action.accept(args);
              return DONE;
            }));
  }

  private static String describe(LineFault fault) {
    return switch (fault) {
      case FLIP_REPLY -> "flip a bit in this share of replies (0.1 or 10%)";
      case DROP_REPLY_BYTE -> "leave out one byte of a reply";
      case HALF_REPLY -> "break a reply off";
      case LOSE_REPLY -> "lose a whole reply";
      case NOISE -> "put stray bytes before a reply";
      case SINGLE_BYTES -> "deliver a reply a byte at a time";
      case LATE_REPLY -> "hold a reply up";
      case ECHO -> "return what the client sends";
      case FLIP_REQUEST -> "flip a bit in a request";
      case DROP_REQUEST_BYTE -> "leave out one byte of a request";
      case LOSE_REQUEST -> "lose a whole request";
    };
  }

  private void add(Catalog catalog, String list, Consumer<SimServo> prepare) {
    bus.atomically(
        () -> {
          List<SimServo> added = bus.add(catalog, list);
          try {
            added.forEach(prepare);
          } catch (TendonException e) {
            added.forEach(bus::remove);
            throw e;
          }
        });
  }

  private void replug() {
    try {
      server.replug();
    } catch (IOException e) {
      throw refusal(String.valueOf(e.getMessage()));
    }
  }

  private String status() {
    return bus.servos().stream()
        .map(
            servo ->
                String.format(
                    Locale.ROOT,
                    "%s: %d baud, torque %s, %.2f deg, %.2f rpm%s%s%s",
                    servo,
                    servo.baud(),
                    servo.get(Role.TORQUE_ENABLE) == 0 ? "off" : "on",
                    servo.shaftDegrees(),
                    servo.shaftRpm(),
                    servo.connector() == 1 ? "" : ", connector " + servo.connector(),
                    servo.blocked() ? ", blocked" : "",
                    servo.load().map(load -> (", load " + load).stripTrailing()).orElse("")))
        .collect(Collectors.joining(System.lineSeparator()));
  }

  private String help() {
    return commands.entrySet().stream()
        .map(
            entry ->
                String.format(
                    "%-36s%s",
                    entry.getKey() + " " + entry.getValue().arguments(), entry.getValue().help()))
        .collect(Collectors.joining(System.lineSeparator()));
  }

  private SimServo servo(List<String> args) {
    return ServoChoice.one(bus, args.get(0));
  }

  private TcpServer tcp() {
    if (server instanceof TcpServer tcp) {
      return tcp;
    }
    throw refusal("only a TCP server can do that; start the simulator with --tcp");
  }

  private static HardwareFault hardwareFault(String typed) {
    Map<String, HardwareFault> known = new LinkedHashMap<>();
    Arrays.stream(HardwareFault.values())
        .forEach(fault -> known.put(Names.key(fault.name()), fault));
    HardwareFault fault = known.get(Names.key(typed));
    if (fault == null) {
      throw refusal(
          "unknown hardware error "
              + Text.quote(typed)
              + "; "
              + Names.suggest(typed, known.keySet()));
    }
    return fault;
  }

  private static boolean on(List<String> args, int index) {
    return index >= args.size() || Values.flag(args.get(index), "the switch");
  }

  private static double share(String typed) {
    if (typed.equalsIgnoreCase("on") || typed.equalsIgnoreCase("off")) {
      return Values.flag(typed, "the share") ? 1 : 0;
    }
    return typed.endsWith("%")
        ? within(typed.substring(0, typed.length() - 1), "the percentage", 0, 100) / 100
        : within(typed, "the share", 0, 1);
  }

  private static double within(String typed, String what, int min, int max) {
    double value = Values.number(typed, what);
    if (value < min || value > max) {
      throw refusal(what + " must be from " + min + " to " + max + ", not " + Text.quote(typed));
    }
    return value;
  }

  private static TendonException refusal(String message) {
    return new TendonException(ErrorCode.BAD_REQUEST, message);
  }
}
