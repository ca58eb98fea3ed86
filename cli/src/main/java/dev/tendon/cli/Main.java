package dev.tendon.cli;

import dev.tendon.cli.node.NativeFolder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** The {@code tendon} command. */
@Command(
    name = "tendon",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "Puts ROBOTIS Dynamixel servos on MQTT.",
    footer = {
      "",
      "Examples:",
      "  tendon demo                        three simulated servos, no hardware needed",
      "  tendon demo --arm                  a simulated arm with a gripper",
      "  tendon setup                       name and tune real servos, one at a time",
      "  tendon run --serial /dev/ttyUSB0   drive real servos",
      "  tendon watch                       a live table, from a second terminal",
      "  tendon set main-1 torque=on position_deg=90",
      "",
      "`tendon COMMAND --help` explains a command."
    })
public final class Main {
  /** Class names, not classes: reading every command's annotations would slow each start. */
  private static final Map<String, String> SUBCOMMANDS = new LinkedHashMap<>();

  static {
    SUBCOMMANDS.put("demo", "node.DemoCommand");
    SUBCOMMANDS.put("setup", "setup.SetupCommand");
    SUBCOMMANDS.put("run", "node.RunCommand");
    SUBCOMMANDS.put("shell", "node.ShellCommand");
    SUBCOMMANDS.put("sim", "sim.SimCommand");
    SUBCOMMANDS.put("ports", "doctor.PortsCommand");
    SUBCOMMANDS.put("doctor", "doctor.DoctorCommand");
    SUBCOMMANDS.put("scan", "client.ScanCommand");
    SUBCOMMANDS.put("watch", "client.WatchCommand");
    SUBCOMMANDS.put("set", "client.SetCommand");
    SUBCOMMANDS.put("read", "client.ReadCommand");
    SUBCOMMANDS.put("write", "client.WriteCommand");
    SUBCOMMANDS.put("apply", "client.ApplyCommand");
    SUBCOMMANDS.put("adopt", "client.AdoptCommand");
    SUBCOMMANDS.put("export-setup", "client.ExportSetupCommand");
    SUBCOMMANDS.put("move", "motion.MoveCommand");
    SUBCOMMANDS.put("move-tool", "motion.MoveToolCommand");
    SUBCOMMANDS.put("poses", "motion.PosesCommand");
    SUBCOMMANDS.put("sequence", "motion.SequenceCommand");
    SUBCOMMANDS.put("record", "motion.RecordCommand");
    SUBCOMMANDS.put("replay", "motion.ReplayCommand");
    SUBCOMMANDS.put("recordings", "motion.RecordingsCommand");
    SUBCOMMANDS.put("cancel", "motion.CancelCommand");
    SUBCOMMANDS.put("controller", "client.ControllerCommand");
    SUBCOMMANDS.put("stop", "client.StopCommand");
    SUBCOMMANDS.put("call", "client.CallCommand");
    SUBCOMMANDS.put("nodes", "client.NodesCommand");
    SUBCOMMANDS.put("new-model", "plugin.NewModelCommand");
    SUBCOMMANDS.put("bench", "bench.BenchCommand");
  }

  /** Those that load a native library and run no node, which has a folder of its own for them. */
  private static final Set<String> LOAD_NATIVE_CODE =
      Set.of("sim", "ports", "doctor", "setup", "bench");

  private Main() {}

  public static void main(String[] args) {
    // Unused, and slow to load.
    System.setProperty("picocli.converters.excludes", "java\\.sql\\..*");
    if (args.length > 0 && LOAD_NATIVE_CODE.contains(args[0])) {
      NativeFolder.useTemporary();
    }
    System.exit(commandLine(args).execute(args));
  }

  /** The parser for these arguments: of the one subcommand they name, or else of all. */
  public static CommandLine commandLine(String... args) {
    CommandLine tendon = new CommandLine(new Main());
    if (args.length == 0 || !SUBCOMMANDS.containsKey(args[0]) || !add(tendon, args[0])) {
      SUBCOMMANDS.keySet().forEach(name -> add(tendon, name));
      tendon.addSubcommand(new Completion());
      tendon.addSubcommand(new CommandLine.HelpCommand());
    }
    // An argument that starts with @ is the user's text, not a file of more arguments.
    return tendon
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(Errors::wrongUsage)
        .setExecutionExceptionHandler((failure, command, parsed) -> Errors.failed(failure, command))
        .setExecutionStrategy(Main::execute);
  }

  private static int execute(CommandLine.ParseResult parsed) {
    if (parsed.originalArgs().isEmpty()) {
      CommandLine tendon = parsed.commandSpec().commandLine();
      tendon.usage(tendon.getOut());
      return CommandLine.ExitCode.USAGE;
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private static boolean add(CommandLine tendon, String name) {
    CommandLine command;
    try {
      command = new CommandLine(Class.forName("dev.tendon.cli." + SUBCOMMANDS.get(name)));
    } catch (ClassNotFoundException absent) {
      return false;
    }
    CommandSpec spec = command.getCommandSpec();
    spec.versionProvider(new Version());
    if (spec.findOption("--help") == null) {
      spec.addOption(
          OptionSpec.builder("-h", "--help")
              .usageHelp(true)
              .description("Show this help.")
              .build());
    }
    tendon.addSubcommand(name, command);
    return true;
  }

  /** The version of this build, such as {@code 0.1.0}. */
  public static String version() {
    return Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "dev");
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"Tendon " + version()};
    }
  }

  @Command(
      name = "completion",
      mixinStandardHelpOptions = true,
      versionProvider = Version.class,
      description = "Print a completion script for bash and zsh.",
      footer = {"", "Example:", "  source <(tendon completion)"})
  static final class Completion implements Callable<Integer> {
    @Spec @Nullable CommandSpec spec;

    @Override
    public Integer call() {
      CommandLine tendon = Objects.requireNonNull(spec).root().commandLine();
      tendon.getOut().print(AutoComplete.bash("tendon", tendon));
      tendon.getOut().flush();
      return 0;
    }
  }
}
