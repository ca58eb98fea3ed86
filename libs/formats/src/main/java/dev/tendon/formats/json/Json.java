package dev.tendon.formats.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Limits;
import dev.tendon.text.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses JSON into plain data within the {@link Limits}, and writes plain data as JSON. */
public final class Json {
  // A shared pool, since thread-local buffers would pin a swapped bundle's class loader.
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.newBoundedPool(8))
          .build();

  private Json() {}

  /** Parses a message in any encoding that {@link Text#decode} knows. */
  public static @Nullable Object parse(byte[] message) {
    return parse(Text.decode(message, "the message"));
  }

  /** Whole numbers become longs where they fit; other numbers keep their digits as big numbers. */
  public static @Nullable Object parse(String text) {
    if (text.length() > Limits.MAX_BYTES) {
      throw Limits.tooLarge("the message");
    }
    try (JsonParser parser =
        FACTORY.createParser(text.startsWith("\uFEFF") ? text.substring(1) : text)) {
      if (parser.nextToken() == null) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST, "the JSON is empty; send {} for no arguments");
      }
      Object value = read(parser, 1);
      if (parser.nextToken() != null) {
        throw new TendonException(
            ErrorCode.BAD_REQUEST, "more follows the JSON value; send one value");
      }
      return value;
    } catch (StreamConstraintsException | NumberFormatException e) {
      throw new TendonException(
          ErrorCode.TOO_LARGE, "a key or number in the JSON is too long; shorten it");
    } catch (JsonProcessingException e) {
      throw new TendonException(ErrorCode.BAD_REQUEST, describe(e));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String describe(JsonProcessingException e) {
    JsonLocation at = e.getLocation();
    // The parser's advice on its own features is of no use to the sender.
    String cause =
        String.valueOf(e.getOriginalMessage())
            .replaceFirst("(?s)(: enable `| \\(start marker| \\(for | \\(not recognized).*", "");
    return "not valid JSON"
        + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
        + ": "
        + Text.oneLine(cause);
  }

  private static @Nullable Object read(JsonParser parser, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && depth > Limits.MAX_NESTING) {
      throw new TendonException(
          ErrorCode.TOO_LARGE,
          "the JSON nests deeper than the limit of " + Limits.MAX_NESTING + " levels; flatten it");
    }
    return switch (token) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String key = parser.currentName();
          parser.nextToken();
          object.put(key, read(parser, depth + 1));
        }
        yield object;
      }
      case START_ARRAY -> {
        List<@Nullable Object> list = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          list.add(read(parser, depth + 1));
        }
        yield list;
      }
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? parser.getBigIntegerValue()
              : (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT -> parser.getDecimalValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> null;
      default -> parser.getText();
    };
  }

  public static byte[] bytes(@Nullable Object data) {
    return text(data).getBytes(StandardCharsets.UTF_8);
  }

  public static String text(@Nullable Object data) {
    return render(data, false);
  }

  /** Indented, for people to read. */
  public static String pretty(@Nullable Object data) {
    return render(data, true);
  }

  private static String render(@Nullable Object data, boolean pretty) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(pretty ? out.useDefaultPrettyPrinter() : out, data);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator out, @Nullable Object data) throws IOException {
    // The commonest classes come first, since a failed test for an interface is slow.
    if (data instanceof Double number && Double.isFinite(number)) {
      out.writeNumber(number);
    } else if (data instanceof Long number) {
      out.writeNumber(number);
    } else if (data instanceof String text) {
      out.writeString(text);
    } else if (data instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (data instanceof Map<?, ?> object) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : object.entrySet()) {
        out.writeFieldName(String.valueOf(entry.getKey()));
        write(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (data instanceof Collection<?> list) {
      out.writeStartArray();
      for (Object item : list) {
        write(out, item);
      }
      out.writeEndArray();
    } else if ((data instanceof Double || data instanceof Float)
        && !Double.isFinite(((Number) data).doubleValue())) {
      out.writeNull();
    } else if (data == null || data instanceof Number) {
      out.writeObject(data);
    } else {
      throw new IllegalArgumentException("not plain data: " + data.getClass().getName());
    }
  }
}
