package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.tables.AddressedBytes;
import dev.tendon.text.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

final class WriteBytes extends BuiltIn {
  WriteBytes(OperationServices node) {
    super(node, "write_bytes", "Writes bytes by address", "servo", "address", "bytes");
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    int address = arguments.integer("address", 0, ReadBytes.LAST_ADDRESS);
    List<?> items = Values.items(arguments.required("bytes"));
    if (items.isEmpty()) {
      throw CallArguments.badRequest("'bytes' is empty; list numbers from 0 to 255");
    }
    byte[] bytes = new byte[items.size()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) Values.integer(items.get(i), "bytes[" + i + "]", 0, 255);
    }
    String servo = arguments.text("servo");
    WriteReview review = new WriteReview(node.robot());
    for (String each : Selection.names(node, servo, Selection.Extent.SERVOS)) {
      review.expect(each, table -> AddressedBytes.registersAt(table.model(), address, bytes));
    }
    if (node.robot().groups().containsKey(servo)) {
      Map<String, Long> values =
          sharedValues(arguments.selection(Selection.Extent.SERVOS), address, bytes);
      arguments.asCaller(robot -> robot.write(Map.of(servo, values)));
    } else {
      arguments.asCaller(robot -> robot.servo(servo).writeBytes(address, bytes));
    }
    return review.addTo(ReadBytes.describe(bytes));
  }

  /** What the bytes mean, which must be the same for every servo of a group. */
  private static Map<String, Long> sharedValues(Selection group, int address, byte[] bytes) {
    Map<String, Long> shared = new LinkedHashMap<>();
    for (RegisterAccess table : group.tables()) {
      Map<String, Long> own = new LinkedHashMap<>();
      AddressedBytes.registersAt(table.model(), address, bytes)
          .forEach((register, value) -> own.put(register.name(), value));
      if (!shared.isEmpty() && !shared.equals(own)) {
        throw CallArguments.badRequest(
            "address %s is %s on %s, but %s on %s; use write, which goes by name"
                .formatted(
                    address,
                    String.join(", ", shared.keySet()),
                    group.servos().get(0).name(),
                    String.join(", ", own.keySet()),
                    table.servo().name()));
      }
      shared.putAll(own);
    }
    return shared;
  }
}
