package dev.tendon.devices.internal.safety;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Whoever a goal belongs to: a bundle, a motion or a controller. Any thread may end it, once. The
 * {@link Limiter} then stops what it drove.
 */
public final class Owner {
  private final String name;
  private final @Nullable Owner parent;
  private final AtomicReference<@Nullable TendonException> end = new AtomicReference<>();

  public Owner(String name) {
    this(name, null);
  }

  /** It also ends when {@code parent} does. */
  public Owner(String name, @Nullable Owner parent) {
    this.name = name;
    this.parent = parent;
  }

  public String name() {
    return name;
  }

  /** The first cause stands. */
  public void end(ErrorCode code, String why) {
    end.compareAndSet(null, new TendonException(code, why));
  }

  /** Null while it lasts. */
  public @Nullable TendonException endedBy() {
    TendonException own = end.get();
    return own != null || parent == null ? own : parent.endedBy();
  }
}
