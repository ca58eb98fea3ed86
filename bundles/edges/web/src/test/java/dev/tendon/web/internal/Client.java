package dev.tendon.web.internal;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** HTTP by hand, since the JDK's client will not send a Host of the test's choosing. */
record Client(int port) {
  static Client onFreePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return new Client(free.getLocalPort());
    }
  }

  String get(String path, String... headers) throws IOException {
    return finish(begin("GET " + path, "", headers));
  }

  String post(String path, String json, String... headers) throws IOException {
    return finish(beginPost(path, json, headers));
  }

  Socket beginPost(String path, String json, String... headers) throws IOException {
    return begin(
        "POST " + path,
        json,
        Stream.concat(Stream.of("Content-Type: application/json"), Stream.of(headers))
            .toArray(String[]::new));
  }

  Socket begin(String line, String body, String... headers) throws IOException {
    List<String> lines = new ArrayList<>(List.of(headers));
    if (lines.stream().noneMatch(header -> header.startsWith("Host:"))) {
      lines.add("Host: 127.0.0.1:" + port);
    }
    lines.add("Content-Length: " + body.length());
    return send(
        line
            + " HTTP/1.1\r\nConnection: close\r\n"
            + String.join("\r\n", lines)
            + "\r\n\r\n"
            + body);
  }

  Socket send(String text) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(20_000);
    socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
    return socket;
  }

  static String finish(Socket socket) throws IOException {
    try (socket) {
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
