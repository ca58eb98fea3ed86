package dev.tendon.cli.bench.probe;

import com.sun.management.ThreadMXBean;
import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.robot.Bus;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Reads the running totals of the node's process and of its bus threads. */
final class Meters {
  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final List<Bus> buses;
  private final long[] busThreads;

  Meters(List<Bus> buses) {
    this.buses = buses;
    busThreads =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith("tendon-bus-"))
            .mapToLong(Thread::getId)
            .toArray();
    if (busThreads.length != buses.size()) {
      throw new TendonException(
          ErrorCode.INTERNAL_ERROR,
          "found " + busThreads.length + " threads for " + buses.size() + " buses");
    }
  }

  Map<String, Long> read() {
    return Map.of(
        "nanos",
        System.nanoTime(),
        "cpu_nanos",
        ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos(),
        "bus_cpu_nanos",
        Arrays.stream(threads.getThreadCpuTime(busThreads)).sum(),
        "bus_allocated_bytes",
        Arrays.stream(threads.getThreadAllocatedBytes(busThreads)).sum(),
        "collections",
        ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(GarbageCollectorMXBean::getCollectionCount)
            .sum(),
        "cycles",
        count("cycles"),
        "timeouts",
        count("timeouts"));
  }

  private long count(String counter) {
    return buses.stream().mapToLong(bus -> bus.status().counters().getOrDefault(counter, 0L)).sum();
  }
}
