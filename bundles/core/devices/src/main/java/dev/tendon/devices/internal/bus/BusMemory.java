package dev.tendon.devices.internal.bus;

import dev.tendon.api.model.Mode;
import dev.tendon.devices.internal.joint.TurnCounter;
import dev.tendon.devices.internal.servo.Cap;
import dev.tendon.devices.internal.servo.ServoMemory;
import dev.tendon.formats.json.Json;
import dev.tendon.tables.Addressing;
import dev.tendon.tables.ModeNames;
import dev.tendon.text.Names;
import dev.tendon.text.Values;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a bus knew when it last ran, so that after a swap or a restart its servos are reached, and
 * its wheels stopped, without a search.
 *
 * @param fromThisRun whether it was handed over in a swap, rather than read from the disk
 * @param configuredBaud the settings' rate at the time, which {@code set_baud} may have overridden
 *     for that run
 * @param servos by ID, for those of which anything is worth keeping
 */
record BusMemory(
    boolean fromThisRun,
    String address,
    int configuredBaud,
    int baud,
    List<Integer> ids,
    boolean released,
    Map<Integer, ServoMemory> servos) {
  static final BusMemory EMPTY = new BusMemory(false, "", 0, 0, List.of(), false, Map.of());

  static BusMemory parse(String json, boolean fromThisRun) {
    Map<String, Object> saved = Values.object(Json.parse(json), "it");
    Map<Integer, ServoMemory> servos = new TreeMap<>();
    for (Object servo : Values.list(saved.getOrDefault("servos", List.of()), "servos")) {
      Map<String, Object> fields = Values.object(servo, "a servo");
      servos.put(id(fields.get("id")), servo(fields));
    }
    return new BusMemory(
        fromThisRun,
        Values.text(saved.get("address"), "address"),
        count(saved, "configured_baud"),
        count(saved, "baud"),
        Values.list(saved.get("ids"), "ids").stream().map(BusMemory::id).distinct().toList(),
        fromThisRun && flag(saved, "released"),
        servos);
  }

  private static ServoMemory servo(Map<String, Object> fields) {
    Map<Cap, Long> caps = new EnumMap<>(Cap.class);
    Cap.ALL.stream()
        .filter(cap -> fields.containsKey(key(cap)))
        .forEach(cap -> caps.put(cap, Values.raw(fields.get(key(cap)), key(cap))));
    TurnCounter.Saved turns =
        new TurnCounter.Saved(
            (int)
                Values.integer(fields.get("turns"), "turns", -Integer.MAX_VALUE, Integer.MAX_VALUE),
            flag(fields, "turn_known"),
            flag(fields, "turn_lost"),
            flag(fields, "beyond_first_turn"));
    return new ServoMemory(
        count(fields, "model_number"),
        flag(fields, "torque"),
        flag(fields, "unconfirmed"),
        turns,
        caps,
        fields.containsKey("held_from")
            ? ModeNames.parse(
                Values.text(fields.get("held_from"), "held_from"), List.of(Mode.CURRENT, Mode.PWM))
            : null);
  }

  String toJson() {
    Map<String, Object> saved = new LinkedHashMap<>();
    saved.put("address", address);
    saved.put("configured_baud", configuredBaud);
    saved.put("baud", baud);
    saved.put("ids", ids);
    saved.put("released", released);
    saved.put(
        "servos",
        servos.entrySet().stream().map(entry -> fields(entry.getKey(), entry.getValue())).toList());
    return new String(Json.bytes(saved), StandardCharsets.UTF_8);
  }

  private static Map<String, Object> fields(int id, ServoMemory servo) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("id", id);
    fields.put("model_number", servo.modelNumber());
    fields.put("torque", servo.torque());
    fields.put("unconfirmed", servo.unconfirmed());
    fields.put("turns", servo.turns().turns());
    fields.put("turn_known", servo.turns().known());
    fields.put("turn_lost", servo.turns().lost());
    fields.put("beyond_first_turn", servo.turns().beyondFirstTurn());
    servo.caps().forEach((cap, value) -> fields.put(key(cap), value));
    if (servo.heldFrom() != null) {
      fields.put("held_from", servo.heldFrom().key());
    }
    return fields;
  }

  private static String key(Cap cap) {
    return "cap_" + Names.key(cap.name());
  }

  private static int id(@Nullable Object value) {
    return (int) Values.integer(value, "id", 0, Addressing.HIGHEST_ID);
  }

  private static int count(Map<String, Object> fields, String key) {
    return (int) Values.integer(fields.get(key), key, 0, Integer.MAX_VALUE);
  }

  private static boolean flag(Map<String, Object> fields, String key) {
    return Values.flag(fields.get(key), key);
  }
}
