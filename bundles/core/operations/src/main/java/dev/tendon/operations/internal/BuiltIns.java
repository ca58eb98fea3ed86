package dev.tendon.operations.internal;

import dev.tendon.api.Operation;
import dev.tendon.api.model.Feature;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Servo;
import dev.tendon.operations.internal.Selection.Extent;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The operations that every node has. */
final class BuiltIns {
  private BuiltIns() {}

  static List<Operation> all(
      OperationServices node, CallQueues queues, Supplier<Map<String, String>> summaries) {
    return List.of(
        new ScanOperation(node),
        new CaptureOperation(node),
        new Read(node),
        new Write(node),
        new ReadBytes(node),
        new WriteBytes(node),
        new MapIndirect(node),
        new SetId(node),
        new SetBaud(node),
        new SetZero(node),
        new SetLimits(node),
        new FactoryReset(node),
        new BackupOperation(node),
        new Restore(node),
        new Tune(node),
        new ListRegisters(node),
        new ListOperations(node, summaries),
        new ServoAction(
            node,
            "reboot",
            "Restarts a servo, which clears its faults",
            null,
            Extent.SERVOS,
            Servo::reboot),
        new ServoAction(
            node,
            "clear_turns",
            "Brings the position back within one turn",
            Feature.CLEAR_TURNS,
            Extent.AXES,
            Servo::clearTurns),
        new ServoAction(
            node,
            "store_table",
            "Copies a servo's settings to its own backup area",
            Feature.CONTROL_TABLE_BACKUP,
            Extent.SERVOS,
            Servo::storeTable),
        new ServoAction(
            node,
            "restore_table",
            "Loads a servo's settings from its own backup area",
            Feature.CONTROL_TABLE_BACKUP,
            Extent.SERVOS,
            Servo::restoreTable),
        new BusAction(node, "release", "Hands the port to another program", Bus::release),
        new BusAction(node, "resume", "Takes a released port back", Bus::resume),
        new SetHome(node),
        new ListControllers(node),
        new StartController(node),
        new StopController(node),
        new Stop(node, queues),
        new ClearStop(node),
        new Heartbeat(node));
  }
}
