package dev.tendon.itests.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/** Notes what an open page asks for, and then asks the same without a browser. */
final class PageTraffic implements AutoCloseable {
  private static final int NOTING_MS = 1200;

  private record Post(URI uri, String body) {}

  private final URI feed;
  private final List<Post> posts = new ArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<Void>> loops = new ArrayList<>();
  private volatile boolean closed;

  PageTraffic(Page page) {
    feed = URI.create(page.url()).resolve("/api/live");
    // Takes the events so far out of the way.
    page.waitForTimeout(100);
    Consumer<Request> note =
        request -> {
          if (request.postData() != null) {
            posts.add(new Post(URI.create(request.url()), request.postData()));
          }
        };
    page.onRequest(note);
    page.waitForTimeout(NOTING_MS);
    page.offRequest(note);
  }

  void replay() {
    start(this::follow);
    if (!posts.isEmpty()) {
      start(this::poll);
    }
  }

  private void start(Callable<Void> loop) {
    loops.add(threads.submit(loop));
  }

  private Void follow() throws IOException {
    byte[] dropped = new byte[1 << 16];
    try (InputStream in = feed.toURL().openStream()) {
      while (!closed) {
        assertThat(in.read(dropped)).isPositive();
      }
    }
    return null;
  }

  private Void poll() throws IOException, InterruptedException {
    for (int i = 0; !closed; i++) {
      Post post = posts.get(i % posts.size());
      URLConnection connection = post.uri().toURL().openConnection();
      connection.setRequestProperty("Content-Type", "application/json");
      connection.setDoOutput(true);
      connection.getOutputStream().write(post.body().getBytes(StandardCharsets.UTF_8));
      try (InputStream in = connection.getInputStream()) {
        in.transferTo(OutputStream.nullOutputStream());
      }
      Thread.sleep(NOTING_MS / posts.size());
    }
    return null;
  }

  @Override
  public void close() {
    assertThat(loops).as("a replay ended early").noneMatch(Future::isDone);
    closed = true;
    threads.shutdown();
  }
}
