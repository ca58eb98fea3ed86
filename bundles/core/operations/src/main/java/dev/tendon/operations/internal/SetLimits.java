package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.api.model.Register;
import dev.tendon.joints.JointScale;
import dev.tendon.tables.LimitPair;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

final class SetLimits extends BuiltIn {
  private static final String RAW = "raw";

  SetLimits(OperationServices node) {
    super(
        node,
        "set_limits",
        "Sets the servo's own position limits",
        "servo",
        "min_deg",
        "max_deg",
        "min_mm",
        "max_mm",
        "min_raw",
        "max_raw");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    String unit = unit(arguments);
    String minKey = "min_" + unit;
    String maxKey = "max_" + unit;
    double min = Values.number(arguments.required(minKey), minKey);
    double max = Values.number(arguments.required(maxKey), maxKey);
    if (min > max) {
      throw CallArguments.badRequest(
          "%s (%s) is above %s (%s); swap them"
              .formatted(minKey, Text.number(min), maxKey, Text.number(max)));
    }
    // A raw value means another place on each motor of an axis.
    Selection selection =
        arguments.selection(unit.equals(RAW) ? Selection.Extent.SERVOS : Selection.Extent.AXES);
    if (!unit.equals(RAW)) {
      selection.requireType(unit.equals("mm") ? JointType.LINEAR : JointType.ROTARY, "min", "max");
    }
    Map<String, Map<String, Long>> writes = new LinkedHashMap<>();
    Map<String, Data> answers = new LinkedHashMap<>();
    List<WriteEffects> effects = new ArrayList<>();
    for (RegisterAccess table : selection.tables()) {
      LimitPair limits = LimitPair.position(table.model());
      long low;
      long high;
      if (unit.equals(RAW)) {
        low = typedRaw(arguments, limits.min(), minKey);
        high = typedRaw(arguments, limits.max(), maxKey);
      } else if (table.servo().joint().reverse()) {
        low = raw(table.scale(), limits.min(), maxKey, max);
        high = raw(table.scale(), limits.max(), minKey, min);
      } else {
        low = raw(table.scale(), limits.min(), minKey, min);
        high = raw(table.scale(), limits.max(), maxKey, max);
      }
      Map<String, Long> values =
          new TreeMap<>(Map.of(limits.min().name(), low, limits.max().name(), high));
      writes.put(table.servo().name(), values);
      answers.put(table.servo().name(), new Data().with("min_raw", low).with("max_raw", high));
      effects.add(new WriteEffects(table, table.byRegister(values)));
    }
    selection.robot().write(writes);
    Warnings warnings = new Warnings();
    effects.forEach(each -> each.describe(warnings));
    return selection.answer(answers, warnings);
  }

  private static String unit(CallArguments arguments) {
    List<String> given =
        Stream.of("deg", "mm", RAW)
            .filter(unit -> arguments.has("min_" + unit) || arguments.has("max_" + unit))
            .toList();
    if (given.size() != 1) {
      throw CallArguments.badRequest(
          "give either min_deg and max_deg, or min_raw and max_raw, or for a linear joint min_mm and max_mm");
    }
    return given.get(0);
  }

  private static long typedRaw(CallArguments arguments, Register limit, String key) {
    return Values.integer(arguments.required(key), key, limit.min().value(), limit.max().value());
  }

  private static long raw(JointScale scale, Register limit, String key, double position) {
    long raw = scale.raw(position);
    if (raw < limit.min().value() || raw > limit.max().value()) {
      JointScale.Interval allowed = scale.between(limit.min().value(), limit.max().value());
      throw new TendonException(
          ErrorCode.OUT_OF_RANGE,
          "%s of %s must be from %s to %s, not %s; for more turns use extended_position mode"
              .formatted(
                  key,
                  scale.joint().name(),
                  Text.number(allowed.min()),
                  Text.number(allowed.max()),
                  Text.number(position)));
    }
    return raw;
  }
}
