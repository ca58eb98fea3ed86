package dev.tendon.api.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@code tendon.yaml} with the flags laid over it, checked. It is a service: when the file is
 * saved, new settings are registered with a higher ranking before the old ones are withdrawn.
 *
 * @param home the folder that holds {@code tendon.yaml}, {@code deploy/} and {@code data/}
 * @param publishRateHz infinite for every cycle
 * @param hostNames further names under which the dashboard may be reached
 * @param login what the embedded broker and the dashboard ask for
 * @param releaseOnExit whether torque goes off when the node exits
 * @param heartbeatMs 0 for no heartbeat
 * @param fileText the text of {@code tendon.yaml} that these settings were read from
 */
public record Settings(
    Path home,
    String node,
    double publishRateHz,
    String bind,
    int mqttPort,
    int httpPort,
    List<String> hostNames,
    @Nullable Login login,
    BrokerSettings broker,
    List<BusSettings> buses,
    List<JointSettings> joints,
    boolean releaseOnExit,
    int heartbeatMs,
    boolean homeAssistant,
    String fileText,
    RobotSettings robot) {

  /** Settings of servos that are each on their own. */
  public Settings(
      Path home,
      String node,
      double publishRateHz,
      String bind,
      int mqttPort,
      int httpPort,
      List<String> hostNames,
      @Nullable Login login,
      BrokerSettings broker,
      List<BusSettings> buses,
      List<JointSettings> joints,
      boolean releaseOnExit,
      int heartbeatMs,
      boolean homeAssistant,
      String fileText) {
    this(
        home,
        node,
        publishRateHz,
        bind,
        mqttPort,
        httpPort,
        hostNames,
        login,
        broker,
        buses,
        joints,
        releaseOnExit,
        heartbeatMs,
        homeAssistant,
        fileText,
        RobotSettings.NONE);
  }

  /** Settings that no file gave. */
  public Settings(
      Path home,
      String node,
      double publishRateHz,
      String bind,
      int mqttPort,
      int httpPort,
      List<String> hostNames,
      @Nullable Login login,
      BrokerSettings broker,
      List<BusSettings> buses,
      List<JointSettings> joints,
      boolean releaseOnExit,
      int heartbeatMs,
      boolean homeAssistant) {
    this(
        home,
        node,
        publishRateHz,
        bind,
        mqttPort,
        httpPort,
        hostNames,
        login,
        broker,
        buses,
        joints,
        releaseOnExit,
        heartbeatMs,
        homeAssistant,
        "");
  }
}
