package dev.tendon.files.watch;

import dev.tendon.text.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * Tells one state of a file from another.
 *
 * @param attributes size, times and identity, which are cheap to ask for
 * @param checksum of the first MiB, for file systems whose clocks are too coarse to tell
 */
record Fingerprint(Map<String, Object> attributes, long checksum) {
  static final Fingerprint ABSENT = new Fingerprint(Map.of(), 0);

  /**
   * Follows symbolic links.
   *
   * @param trusted an earlier state, whose checksum holds as long as the attributes do
   */
  static Fingerprint of(Path file, Fingerprint trusted) {
    try {
      // Unlike the time of modification, ctime cannot be set back by a copying program.
      boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
      Map<String, Object> attributes =
          Files.readAttributes(
              file, (unix ? "unix:ctime," : "") + "size,lastModifiedTime,fileKey,isRegularFile");
      if (!Boolean.TRUE.equals(attributes.get("isRegularFile"))) {
        return ABSENT;
      }
      return attributes.equals(trusted.attributes)
          ? trusted
          : new Fingerprint(attributes, checksum(file));
    } catch (IOException e) {
      return ABSENT;
    }
  }

  private static long checksum(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      CRC32 crc = new CRC32();
      crc.update(in.readNBytes(Limits.MAX_BYTES));
      return crc.getValue();
    } catch (IOException e) {
      // The file is there all the same, and whoever reads it can say why that fails.
      return -1;
    }
  }
}
