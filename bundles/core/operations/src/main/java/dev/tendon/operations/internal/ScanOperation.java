package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import dev.tendon.text.Names;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

final class ScanOperation extends BuiltIn {
  private static final int MOST_RATES = 32;

  ScanOperation(OperationServices node) {
    super(node, "scan", "Looks for servos", "bus", "bauds");
  }

  @Override
  public Lane lane() {
    return Lane.LONG;
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    Bus bus = arguments.bus();
    List<Integer> bauds =
        arguments.items("bauds").stream()
            .flatMap(
                item ->
                    item instanceof String word && Names.key(word).equals("all")
                        ? bus.knownBauds().stream()
                        : Stream.of(CallArguments.baud(item)))
            .distinct()
            .limit(MOST_RATES + 1)
            .toList();
    if (bauds.size() > MOST_RATES) {
      throw new TendonException(
          ErrorCode.TOO_LARGE, "a scan tries at most " + MOST_RATES + " baud rates; list fewer");
    }
    return Map.of(
        "servos", bus.scan(bauds, progress).stream().map(ScanOperation::describe).toList());
  }

  private static Object describe(Bus.Found found) {
    return new Data()
        .with("id", found.id())
        .with("baud", found.baud())
        .with("model", found.model())
        .with("model_number", found.modelNumber())
        .with("firmware", found.firmware())
        .map();
  }
}
