package dev.tendon.mqtt.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.formats.json.Json;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.text.Values;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A payload taken apart: what it asks for, and the transaction to echo.
 *
 * @param fault why the payload cannot be used, if it cannot
 */
record Envelope(
    Map<String, Object> body, @Nullable Object transaction, @Nullable TendonException fault) {
  private static final String TRANSACTION = "transaction";
  private static final Pattern TRANSACTION_KEY = Pattern.compile("(?i)\"transaction\"\\s{0,9}:");
  private static final int LONGEST_SALVAGED = 1024;
  private static final JsonFactory SALVAGE =
      JsonFactory.builder().recyclerPool(JsonRecyclerPools.nonRecyclingPool()).build();

  /** For a JSON object. */
  static Envelope ofObject(byte[] payload, String what) {
    return ofObject(payload, what, Text::decode);
  }

  /** For a request. One that carries a CSV file may be in that file's encoding. */
  static Envelope ofRequest(String operation, byte[] payload) {
    return ofObject(
        payload,
        "the request",
        operation.equals("import_recording") ? Text::decodeCsv : Text::decode);
  }

  private static Envelope ofObject(
      byte[] payload, String what, BiFunction<byte[], String, String> decoder) {
    try {
      Map<String, Object> body =
          Values.object(Json.parse(decoder.apply(payload, "the message")), what);
      return new Envelope(body, take(body, TRANSACTION), null);
    } catch (TendonException e) {
      return failed(payload, e);
    }
  }

  /** For the one bare value of {@code set/<key>}. */
  static Envelope ofValue(String key, byte[] payload) {
    try {
      String text = Text.decode(payload, "the message").strip();
      if (text.startsWith("{")) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST,
            "this topic takes one bare value, such as 90; send an object to the topic that ends in /set");
      }
      Map<String, Object> body = new LinkedHashMap<>();
      boolean json = text.startsWith("[") || text.startsWith("\"");
      body.put(key, json ? Objects.requireNonNull(Json.parse(text)) : text);
      return new Envelope(body, null, null);
    } catch (TendonException e) {
      return failed(payload, e);
    }
  }

  /** Removes a key however it was typed, and returns its value. */
  static @Nullable Object take(Map<String, Object> body, String key) {
    String typed = null;
    for (String name : body.keySet()) {
      if (name.length() >= key.length() && Names.key(name).equals(key)) {
        if (typed != null) {
          throw new TendonException(
              ErrorCode.BAD_REQUEST, "duplicate key '" + key + "'; give it once");
        }
        typed = name;
      }
    }
    return typed == null ? null : body.remove(typed);
  }

  private static Envelope failed(byte[] payload, TendonException fault) {
    return new Envelope(Map.of(), salvage(new String(payload, StandardCharsets.UTF_8)), fault);
  }

  /** Makes out the transaction of a payload that is broken or too large. */
  private static @Nullable Object salvage(String text) {
    Matcher key = TRANSACTION_KEY.matcher(text);
    if (!key.find()) {
      return null;
    }
    // In a list, where a comma or a brace may follow the value.
    String rest =
        "[" + text.substring(key.end(), Math.min(text.length(), key.end() + LONGEST_SALVAGED));
    try (JsonParser parser = SALVAGE.createParser(rest)) {
      parser.nextToken();
      parser.nextToken();
      parser.skipChildren().finishToken();
      return Json.parse(rest.substring(1, (int) parser.currentLocation().getCharOffset()));
    } catch (IOException | TendonException e) {
      return null;
    }
  }
}
