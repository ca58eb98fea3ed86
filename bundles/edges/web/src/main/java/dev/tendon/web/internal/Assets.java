package dev.tendon.web.internal;

import dev.tendon.web.internal.http.Refusal;
import dev.tendon.web.internal.http.WebRequest;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The page's files, from inside the bundle. */
final class Assets {
  // A folder's name may have no dot, which rules out "..".
  private static final Pattern FILE =
      Pattern.compile("(?:/[\\w-]+){1,4}(?:\\.\\w+)?\\.(html|css|js|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private Assets() {}

  static void serve(WebRequest request) throws IOException {
    String path = request.path().equals("/") ? "/index.html" : request.path();
    Matcher file = FILE.matcher(path);
    try (InputStream in =
        file.matches() ? Assets.class.getResourceAsStream("/page" + path) : null) {
      if (in == null) {
        throw new Refusal(404, "there is no such page; the dashboard is at /");
      }
      request.requireGet();
      byte[] content = in.readAllBytes();
      request.send(
          200,
          TYPES.get(file.group(1)) + "; charset=utf-8",
          path.endsWith("/hooks.module.js") ? linked(content) : content);
    }
  }

  /** Preact's hooks import it by a bare name. An import map would be an inline script. */
  private static byte[] linked(byte[] hooks) {
    return new String(hooks, StandardCharsets.UTF_8)
        .replace("from\"preact\"", "from\"./preact.module.js\"")
        .getBytes(StandardCharsets.UTF_8);
  }
}
