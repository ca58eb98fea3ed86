package dev.tendon.web.internal;

import dev.tendon.api.robot.Bus;
import dev.tendon.formats.json.Json;
import dev.tendon.payloads.Payloads;
import dev.tendon.web.internal.http.Refusal;
import dev.tendon.web.internal.http.WebRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Readings and status as server-sent events. One thread pulls them and makes each message once for
 * all pages; it rests while there is none.
 */
final class LiveFeed implements AutoCloseable {
  static final int MAX_STREAMS = 16;
  private static final Logger LOG = LoggerFactory.getLogger(LiveFeed.class);
  private static final int SAMPLE_MS = 20;
  private static final int SAMPLES_PER_MESSAGE = 4;
  private static final int SAMPLES_PER_STATUS = 12;
  // About two seconds' worth. A page that is further behind is dropped, and connects again.
  private static final int BACKLOG = 24;
  private static final byte[] END = {};

  private final DashboardServices services;
  private final Supplier<Object> status;
  private final ScheduledExecutorService sampler =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "tendon-web-feed"));
  private final List<BlockingQueue<byte[]>> streams = new CopyOnWriteArrayList<>();
  private final Map<String, Long> lastSeq = new HashMap<>();
  private final List<Object> frames = new ArrayList<>();
  private @Nullable ScheduledFuture<?> sampling;
  private long samples;

  LiveFeed(DashboardServices services, Supplier<Object> status) {
    this.services = services;
    this.status = status;
  }

  /** Holds the request's thread for as long as the page keeps up. */
  void serve(WebRequest request) throws IOException {
    BlockingQueue<byte[]> stream = join();
    try {
      OutputStream out = request.stream("text/event-stream");
      byte[] message = request.offSocket(() -> next(stream));
      while (message.length > 0) {
        out.write(message);
        out.flush();
        message = request.offSocket(() -> next(stream));
      }
    } finally {
      leave(stream);
    }
  }

  @Override
  public void close() {
    sampler.shutdownNow();
  }

  private synchronized BlockingQueue<byte[]> join() {
    if (streams.size() >= MAX_STREAMS) {
      throw new Refusal(503, MAX_STREAMS + " browsers are connected; close one");
    }
    BlockingQueue<byte[]> stream = new ArrayBlockingQueue<>(BACKLOG);
    streams.add(stream);
    if (sampling == null) {
      sampler.execute(frames::clear);
      sampling = sampler.scheduleWithFixedDelay(this::sample, 0, SAMPLE_MS, TimeUnit.MILLISECONDS);
    }
    return stream;
  }

  private synchronized void leave(BlockingQueue<byte[]> stream) {
    streams.remove(stream);
    if (streams.isEmpty() && sampling != null) {
      sampling.cancel(false);
      sampling = null;
    }
  }

  private static byte[] next(BlockingQueue<byte[]> stream) {
    try {
      byte[] message = stream.poll(1, TimeUnit.SECONDS);
      if (message != null) {
        return message;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return END;
    }
    // A comment, whose writing shows whether the page is still there.
    return ":\n\n".getBytes(StandardCharsets.UTF_8);
  }

  private void sample() {
    try {
      samples++;
      for (Bus bus : services.buses()) {
        bus.latestFrame()
            .ifPresent(
                frame -> {
                  if (!Objects.equals(lastSeq.put(bus.name(), frame.seq()), frame.seq())) {
                    frames.add(Payloads.frame(frame));
                  }
                });
      }
      if (samples % SAMPLES_PER_MESSAGE == 0) {
        publish();
      }
    } catch (RuntimeException e) {
      // The pages show it as stale data. An uncaught exception would end the sampling for good.
      LOG.debug("The dashboard skipped a sample", e);
    }
  }

  private void publish() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("time_ms", System.currentTimeMillis());
    data.put("frames", List.copyOf(frames));
    frames.clear();
    if (samples % SAMPLES_PER_STATUS == 0) {
      data.put("status", status.get());
    }
    byte[] message = ("data: " + Json.text(data) + "\n\n").getBytes(StandardCharsets.UTF_8);
    for (BlockingQueue<byte[]> stream : streams) {
      if (!stream.offer(message)) {
        // Its thread may be stuck in a write, so it keeps its place until that ends.
        stream.clear();
        stream.add(END);
      }
    }
  }
}
