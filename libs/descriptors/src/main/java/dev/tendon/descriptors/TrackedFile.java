package dev.tendon.descriptors;

import dev.tendon.api.TendonException;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What is known of one version of a descriptor file. */
final class TrackedFile {
  private final DescriptorFile file;
  private @Nullable Descriptor parsed;
  private @Nullable String lastingFault;
  private @Nullable Descriptor inUse;
  private @Nullable String reported;
  private boolean proven;

  /** {@code lastGood} stays in use for as long as this version is rejected. */
  TrackedFile(DescriptorFile file, @Nullable Descriptor lastGood) {
    this.file = file;
    this.inUse = lastGood;
    try {
      parsed = DescriptorSyntax.read(file);
    } catch (TendonException e) {
      lastingFault = e.getMessage();
    }
  }

  DescriptorFile file() {
    return file;
  }

  boolean holds(DescriptorFile other) {
    return file.text().equals(other.text()) && Objects.equals(file.fault(), other.fault());
  }

  @Nullable Descriptor inUse() {
    return inUse;
  }

  /** The version to try first. */
  @Nullable Descriptor candidate() {
    return lastingFault == null ? parsed : inUse;
  }

  @Nullable String lastingFault() {
    return lastingFault;
  }

  /** Whether this very version has been in use. */
  boolean proven() {
    return proven;
  }

  void rejectForGood(String fault) {
    lastingFault = fault;
  }

  /** Records the outcome of an update, and tells of a fault unless it has done so before. */
  void settle(@Nullable Descriptor chosen, @Nullable String fault, Consumer<String> faults) {
    inUse = chosen;
    proven |= fault == null;
    if (fault != null && (reported == null || !cause(fault).equals(cause(reported)))) {
      faults.accept(chosen == null ? fault : fault + " (the last good version stays in use)");
    }
    reported = fault;
  }

  /** The cure, after the semicolon, may change with the other files while the cause does not. */
  private static String cause(String fault) {
    return fault.split(";", 2)[0];
  }
}
