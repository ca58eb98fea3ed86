package dev.tendon.descriptors;

import dev.tendon.api.TendonException;

/** Why a descriptor cannot be used. The message names the file, the line and the cause. */
final class DescriptorRejection extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Descriptor descriptor;
  private final boolean lasting;

  /** A {@code lasting} rejection holds until the file changes, whatever else comes and goes. */
  DescriptorRejection(Descriptor descriptor, TendonException cause, boolean lasting) {
    super(cause.getMessage(), null, false, false);
    this.descriptor = descriptor;
    this.lasting = lasting;
  }

  DescriptorRejection(Descriptor descriptor, String key, String cause) {
    this(descriptor, descriptor.at(key).error(cause), false);
  }

  Descriptor descriptor() {
    return descriptor;
  }

  boolean lasting() {
    return lasting;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
