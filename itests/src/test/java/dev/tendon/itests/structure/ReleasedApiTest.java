package dev.tendon.itests.structure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tendon.api.Operation;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReleasedApiTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @MethodSource("dev.tendon.itests.structure.ReleasedApi#all")
  void theApiBreaksNoRelease(ReleasedApi release) throws Exception {
    assertThat(ApiBreaks.between(release.build(scratch), BundleBuilder.origin(Operation.class)))
        .as("breaks of the API of " + release.version())
        .isEmpty();
  }

  @Test
  void theCheckFindsEachPlantedBreak() throws Exception {
    Map<String, String> sources = ReleasedApi.FIRST.sources();
    plant(sources, "wire/Session", "enum Counter", "int LAST_ID = 252; enum Counter");
    Path released = BundleBuilder.build(scratch, "dev.tendon.api", sources);
    plant(sources, "wire/Session", "LAST_ID = 252", "LAST_ID = 253");
    plant(sources, "wire/Session", "void flush() throws IOException;", "");
    plant(
        sources, "wire/Session", "long latencyNanos();", "long latencyNanos() throws IOException;");
    plant(sources, "wire/Session", "List<Identity> pingAll", "List<Transfer> pingAll");
    plant(sources, "wire/Session", "writeGroup(List<Transfer>", "writeGroup(List<Identity>");
    plant(sources, "wire/Session", "NOISE_BYTES,", "");
    plant(sources, "wire/Transport", "String scheme();", "String scheme(); void reset();");
    plant(sources, "wire/Protocol", "Session attach", "int number(); Session attach");
    plant(sources, "config/BusSettings", "double rateHz", "double rateHz, int retries");
    plant(sources, "model/package-info", "1.0.0", "1.1.0");

    assertThat(ApiBreaks.between(released, BundleBuilder.build(scratch, "dev.tendon.api", sources)))
        .contains(
            "dev.tendon.api.wire.Session.LAST_ID: no longer the constant 252",
            "dev.tendon.api.wire.Session.flush: METHOD_REMOVED",
            "dev.tendon.api.wire.Session.latencyNanos: METHOD_NOW_THROWS_CHECKED_EXCEPTION",
            "dev.tendon.api.wire.Session.pingAll: METHOD_RETURN_TYPE_GENERICS_CHANGED",
            "dev.tendon.api.wire.Session.writeGroup: METHOD_PARAMETER_GENERICS_CHANGED",
            "dev.tendon.api.wire.Session$Counter.NOISE_BYTES: FIELD_REMOVED",
            "dev.tendon.api.wire.Transport.reset: METHOD_ADDED_TO_INTERFACE",
            "dev.tendon.api.wire.Protocol.number: METHOD_ADDED_TO_INTERFACE",
            "dev.tendon.api.config.BusSettings: CONSTRUCTOR_REMOVED",
            "dev.tendon.api.model: no longer exported as [1.0.0]; see bundles/api/pom.xml",
            "dev.tendon.api.wire: changed without a new @Version");
  }

  private static void plant(Map<String, String> sources, String type, String text, String broken) {
    String path = "dev/tendon/api/" + type + ".java";
    assertThat(sources.get(path)).contains(text);
    sources.put(path, sources.get(path).replace(text, broken));
  }
}
