package dev.tendon.itests.mqtt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.tendon.formats.json.Json;
import dev.tendon.itests.harness.Message;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks messages against {@code docs/asyncapi.yaml}. */
public final class AsyncApi {
  private final SchemaRegistry schemas =
      SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);
  private final Map<String, Schema> compiled = new HashMap<>();
  private final JsonNode document;

  public AsyncApi() throws IOException {
    document =
        new YAMLMapper()
            .readTree(Path.of(System.getProperty("tendon.root"), "docs/asyncapi.yaml").toFile());
  }

  public List<String> channels() {
    return document.get("channels").properties().stream().map(Map.Entry::getKey).toList();
  }

  public List<String> messages(String channel) {
    return document.at("/channels/" + channel + "/messages").properties().stream()
        .map(Map.Entry::getKey)
        .toList();
  }

  public boolean isRetained(String channel) {
    return document.at("/operations/" + channel + "/bindings/mqtt/retain").asBoolean();
  }

  /** The first channel whose address fits. */
  public String channelOf(String topic) {
    return channels().stream()
        .filter(
            channel ->
                ("tendon/robot/" + topic)
                    .matches(
                        document
                            .at("/channels/" + channel + "/address")
                            .asText()
                            .replaceAll("\\{\\w+}", "[^/]+")))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No channel describes " + topic));
  }

  /** What is wrong with a message. */
  public List<String> faults(Message message) {
    String channel = channelOf(message.topic());
    List<String> names = messages(channel);
    String name = names.size() == 1 ? names.get(0) : message.topic().replaceFirst(".*/", "");
    String pointer = "/channels/" + channel + "/messages/" + name;
    if (document.at(pointer).isMissingNode()) {
      return List.of("no message describes " + message.topic());
    }
    boolean bare = document.at(pointer + "/contentType").asText().equals("text/plain");
    return compiled
        .computeIfAbsent(pointer, this::compile)
        .validate(bare ? Json.text(message.text()) : message.text(), InputFormat.JSON)
        .stream()
        .map(fault -> message.topic() + ": " + fault)
        .toList();
  }

  private Schema compile(String message) {
    ObjectNode schema = new YAMLMapper().createObjectNode();
    schema.putArray("allOf").add(document.at(message + "/payload"));
    schema.set("components", document.get("components"));
    return schemas.getSchema(schema);
  }
}
