package dev.tendon.web.internal.http;

import dev.tendon.api.config.Login;
import dev.tendon.api.config.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings whose change restarts the server, and so disconnects every page. */
public record HttpBinding(String bind, int port, List<String> hostNames, @Nullable Login login) {
  public static HttpBinding of(Settings settings) {
    return new HttpBinding(
        settings.bind(), settings.httpPort(), settings.hostNames(), settings.login());
  }
}
