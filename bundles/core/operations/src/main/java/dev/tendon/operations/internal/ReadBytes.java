package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

final class ReadBytes extends BuiltIn {
  static final int LAST_ADDRESS = 0xFFFF;

  ReadBytes(OperationServices node) {
    super(node, "read_bytes", "Reads bytes by address", "servo", "address", "length");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    int address = arguments.integer("address", 0, LAST_ADDRESS);
    int length = arguments.integer("length", 1, LAST_ADDRESS + 1 - address);
    Selection selection = arguments.selection(Selection.Extent.SERVOS);
    Map<String, Data> read = new LinkedHashMap<>();
    selection
        .servos()
        .forEach(servo -> read.put(servo.name(), describe(servo.readBytes(address, length))));
    return selection.answer(read, new Warnings());
  }

  static Data describe(byte[] bytes) {
    return new Data()
        .with("bytes", IntStream.range(0, bytes.length).mapToObj(i -> bytes[i] & 0xFF).toList());
  }
}
