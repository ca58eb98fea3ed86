package dev.tendon.api.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to reach an outside broker.
 *
 * @param urls tried in turn; none selects the embedded broker
 * @param caFile PEM certificates to trust instead of the system's
 * @param certFile the PEM client certificate, whose private key is in {@code keyFile}
 */
public record BrokerSettings(
    List<String> urls,
    @Nullable Login login,
    @Nullable Path caFile,
    @Nullable Path certFile,
    @Nullable Path keyFile) {}
