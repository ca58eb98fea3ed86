package dev.tendon.cli.node;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The lock file that keeps a second node out of a home. A lock dies with its process. */
final class NodeLock {
  private NodeLock() {}

  /** Locks the file until the channel is closed, and notes this process in it. */
  static FileChannel take(Path file, Path home) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    lock(channel, false, file, home);
    try {
      channel.truncate(0);
      channel.write(StandardCharsets.US_ASCII.encode(ProcessHandle.current().pid() + "\n"));
    } catch (IOException diskFull) {
      // The number only helps a message. The lock holds without it.
    }
    return channel;
  }

  /** All that a read-only file allows: it keeps out a node that can write the file, or could. */
  static FileChannel share(Path file, Path home) throws IOException {
    FileChannel channel = FileChannel.open(file, StandardOpenOption.READ);
    lock(channel, true, file, home);
    return channel;
  }

  private static void lock(FileChannel channel, boolean shared, Path file, Path home)
      throws IOException {
    // Past the text, which Windows would otherwise keep others from reading.
    if (channel.tryLock(Integer.MAX_VALUE, 1, shared) == null) {
      channel.close();
      String process = Files.readString(file).strip();
      throw new TendonException(
          ErrorCode.BUSY,
          "Another node%s already uses the home folder %s. Stop it, or give this one its own --home."
              .formatted(process.isEmpty() ? "" : " (process " + process + ")", home));
    }
  }
}
