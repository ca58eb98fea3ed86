package dev.tendon.operations.internal;

import dev.tendon.api.Progress;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

final class Write extends BuiltIn {
  private static final Pattern SWITCH = Pattern.compile("(?i)\\s*(true|false|on|off)\\s*");

  Write(OperationServices node) {
    super(node, "write", "Writes raw values to registers by name", "servo", "values", "servos");
  }

  @Override
  @Nullable Object perform(CallArguments arguments, Progress progress) {
    arguments.refuseBoth("servo", "servos");
    arguments.refuseBoth("values", "servos");
    Map<String, Object> typed =
        arguments.has("servos")
            ? Values.object(arguments.required("servos"), "servos")
            : Map.of(arguments.text("servo"), arguments.required("values"));
    if (typed.isEmpty()) {
      throw CallArguments.badRequest("'servos' is empty; name at least one");
    }
    Map<String, Map<String, Long>> valuesByServo = new LinkedHashMap<>();
    typed.forEach(
        (servo, values) -> {
          Map<String, Long> raw = rawValues(values, "the values for " + Text.quote(servo));
          if (raw.isEmpty()) {
            throw CallArguments.badRequest(
                "no values for " + Text.quote(servo) + "; give some, such as {\"led_red\": 255}");
          }
          valuesByServo.put(servo, raw);
        });
    WriteReview review = new WriteReview(node.robot());
    valuesByServo.forEach(
        (name, values) ->
            Selection.names(node, name, Selection.Extent.SERVOS)
                .forEach(servo -> review.expect(servo, table -> table.byRegister(values))));
    arguments.asCaller(robot -> robot.write(valuesByServo));
    Map<String, @Nullable Object> answer = review.addTo(new Data());
    return answer.isEmpty() ? null : answer;
  }

  /** Whole numbers by register name; a switch counts as 1 or 0. */
  static Map<String, Long> rawValues(@Nullable Object typed, String what) {
    Map<String, Long> raw = new LinkedHashMap<>();
    Set<String> seen = new HashSet<>();
    Values.object(typed, what)
        .forEach(
            (register, value) -> {
              String quoted = Text.quote(register);
              if (!seen.add(Names.key(register))) {
                throw CallArguments.badRequest("duplicate register " + quoted + "; give it once");
              }
              if (SWITCH.matcher(String.valueOf(value)).matches()) {
                raw.put(register, Values.flag(value, quoted) ? 1L : 0L);
              } else {
                raw.put(register, Values.raw(value, quoted));
              }
            });
    return raw;
  }
}
