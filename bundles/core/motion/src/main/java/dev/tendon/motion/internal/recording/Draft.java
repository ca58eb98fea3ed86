package dev.tendon.motion.internal.recording;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tendon.text.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The file of a recording in the making. It is a whole recording after each write, so a new name is
 * all that it needs after a crash, and a full disk can still give that.
 */
final class Draft {
  private static final Pattern ROW = Pattern.compile("\\G,?\n\\[[-\\d.,]+]");

  private final Path file;
  private long tailAt;
  private int written;
  private boolean closed;

  /** Writes at once, since a full disk may still take an empty file. */
  Draft(Path file, RecordingBuilder recording) throws IOException {
    this.file = Files.createFile(file);
    try {
      append(RecordingFormat.head(recording.servos, recording.types));
    } catch (IOException e) {
      Files.deleteIfExists(file);
      throw e;
    }
  }

  /** Adds the samples that it lacks, and waits for the disk. */
  synchronized void extend(List<Recording.Sample> samples) throws IOException {
    if (!closed && samples.size() > written) {
      append(RecordingFormat.rows(samples, written));
      written = samples.size();
    }
  }

  /** Waits for a write that is under way, and takes no more. */
  synchronized void close() {
    closed = true;
  }

  private void append(String text) throws IOException {
    endAt(file, tailAt, text);
    tailAt += text.getBytes(UTF_8).length;
  }

  /**
   * Cuts off what a crash or a full disk has left half written, without making the file longer.
   *
   * @return whether any sample is left
   */
  static boolean mend(Path file) throws IOException {
    String bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = new String(in.readNBytes(Limits.MAX_BYTES), ISO_8859_1);
    }
    int room = bytes.length() - RecordingFormat.TAIL.length();
    int head = bytes.indexOf('\n');
    if (head < 0 || head >= room) {
      return false;
    }
    int end = head;
    for (Matcher row = ROW.matcher(bytes).region(head, room); row.find(); ) {
      end = row.end();
    }
    if (end > head && !bytes.substring(end).equals(RecordingFormat.TAIL)) {
      endAt(file, end, "");
    }
    return end > head;
  }

  // No channel, which an interrupt would close half way.
  private static void endAt(Path file, long position, String text) throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(position);
      out.write((text + RecordingFormat.TAIL).getBytes(UTF_8));
      out.setLength(out.getFilePointer());
      out.getFD().sync();
    }
  }
}
