package dev.tendon.settings;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.BrokerSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.config.Login;
import dev.tendon.api.config.RobotSettings;
import dev.tendon.api.config.Settings;
import dev.tendon.formats.yaml.Yaml;
import dev.tendon.formats.yaml.YamlValue;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes a node's {@link Settings}. A refusal names the line of the file, or the flag. */
public final class SettingsLoader {
  public static final String FILE_NAME = "tendon.yaml";

  /**
   * The flags that {@link #load} looks at. {@code demo} is {@code true} or absent, and {@code
   * example} is a folder whose file a demo runs.
   */
  public static final List<String> FLAGS =
      List.of(
          "serial",
          "tcp",
          "sim",
          "baud",
          "rate",
          "publish-rate",
          "broker",
          "mqtt-port",
          "http-port",
          "bind",
          "node",
          "demo",
          "example");

  private static final int FORMAT = 1;
  private static final int LONGEST_HEARTBEAT_MS = 3_600_000;
  private static final List<String> MISNAMED = List.of("tendon.yml", "tendon.yaml.txt");
  private static final List<String> KEYS =
      List.of(
          "format",
          "node",
          "mqtt",
          "login",
          "buses",
          "servos",
          "groups",
          "poses",
          "robot",
          "controllers",
          "safety",
          "homeassistant",
          "publish_rate",
          "bind",
          "mqtt_port",
          "http_port",
          "host_names");

  private SettingsLoader() {}

  /**
   * Reads the home's file, if there is one.
   *
   * @param flags values by flag name, such as {@code mqtt-port}
   * @throws TendonException if the file, a file that it names, or a flag is wrong
   */
  public static Settings load(Path home, Map<String, String> flags) {
    return parse(read(folder(home, flags)), home, flags);
  }

  /** Where the file is: in the home, unless a demo runs an example. */
  public static Path folder(Path home, Map<String, String> flags) {
    return new Flags(flags).example().orElse(home);
  }

  /** The URDF file that a text names, even if either is wrong in other ways. */
  public static Optional<Path> urdfFile(String text, Path folder) {
    try {
      return Section.peek(Yaml.parse(text, FILE_NAME), "robot")
          .flatMap(robot -> Section.peek(robot, "urdf"))
          .map(urdf -> UserFiles.resolve(urdf, folder));
    } catch (TendonException e) {
      return Optional.empty();
    }
  }

  /** The text of the home's file, which is empty if there is no file. */
  public static String read(Path home) {
    Path file = home.resolve(FILE_NAME);
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      return UserFiles.read(file, file.toString());
    }
    for (String name : MISNAMED) {
      // Running without the joint limits that the user wrote would be worse than not running.
      if (Files.exists(home.resolve(name))) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST, home.resolve(name) + " is not read; rename it to " + FILE_NAME);
      }
    }
    return "";
  }

  /** As {@link #load}, with the file's text at hand. */
  public static Settings parse(String text, Path home, Map<String, String> flagValues) {
    YamlValue document = Yaml.parse(text, FILE_NAME);
    requireKnownFormat(document);
    Flags flags = new Flags(flagValues);
    Section root = Section.of(document, KEYS).under(flags);
    Section nothing = Section.of(Yaml.parse("", FILE_NAME), KEYS);
    // A demo has servos of its own, or an example's.
    boolean ignoresRobot = flags.demo() && flags.example().isEmpty();
    Section robot = ignoresRobot ? nothing : root;
    Path folder = folder(home, flagValues).toAbsolutePath();
    Section safety = root.section("safety", List.of("on_exit", "park_pose", "heartbeat_ms"));

    Access access = new Access(folder);
    Login login = access.login(root);
    BrokerSettings broker = access.broker(flags.demo() ? nothing : root, flags);
    Buses buses = new Buses(robot, flags, folder);
    RobotSection.Described described =
        RobotSection.read(robot, new JointsSection(buses).read(robot.named("servos")), folder);
    List<JointSettings> joints = described.joints();
    JointNames names = new JointNames(buses, joints, robot.named("groups"));
    Map<String, Map<String, Double>> poses = PosesSection.read(robot.named("poses"), names);
    String onExit = safety.value("on_exit", SettingsLoader::onExit, "hold");
    String parkPose =
        onExit.equals("park") && !ignoresRobot
            ? PosesSection.parkPose(safety, poses.keySet(), home)
            : null;
    Settings settings =
        new Settings(
            home.toAbsolutePath(),
            root.value("node", node -> Scalars.name(node, node.text(), "the node name"), "robot"),
            root.value("publish_rate", rate -> Scalars.rate(rate, 0.01), 20.0),
            Access.bind(root, login),
            root.value("mqtt_port", Scalars::port, 1883),
            root.value("http_port", Scalars::port, 8080),
            root.value("host_names", Access::hostNames, List.of()),
            login,
            broker,
            buses.all(),
            Shadows.shareLimits(joints),
            onExit.equals("release"),
            safety.value("heartbeat_ms", ms -> (int) ms.integer(1, LONGEST_HEARTBEAT_MS), 0),
            root.value("homeassistant", YamlValue::flag, false),
            ignoresRobot ? "" : text,
            new RobotSettings(
                names.groups(),
                poses,
                parkPose,
                described.urdf(),
                ControllersSection.read(robot.named("controllers"), names)));
    if (broker.urls().isEmpty() && settings.mqttPort() == settings.httpPort()) {
      throw root.winner("http_port")
          .or(() -> root.winner("mqtt_port"))
          .orElseThrow()
          .error(
              "the broker and the dashboard would share port "
                  + settings.httpPort()
                  + "; give each its own");
    }
    return settings;
  }

  // Checked before the keys, since a newer format may have keys that are unknown here.
  private static void requireKnownFormat(YamlValue document) {
    Section.entriesOf(document)
        .forEach(
            (key, value) -> {
              if (Names.key(key).equals("format") && value.integer(1, Integer.MAX_VALUE) > FORMAT) {
                throw value.error(
                    "format "
                        + value.text()
                        + " is newer than format "
                        + FORMAT
                        + ", which this Tendon reads; upgrade Tendon");
              }
            });
  }

  private static String onExit(YamlValue value) {
    String action = Names.key(value.text());
    if (!List.of("hold", "release", "park").contains(action)) {
      throw value.error("on_exit must be park, hold or release, not " + Text.quote(value.text()));
    }
    return action;
  }
}
