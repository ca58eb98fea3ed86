package dev.tendon.devices.internal.cycle;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.command.Answers;
import dev.tendon.devices.internal.command.Order;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Something that waits its turn on a bus. */
public sealed interface Request {
  void refuse(TendonException cause, Answers answers);

  /** Commands, which coalesce within a cycle. */
  record Commands(Order order) implements Request {
    @Override
    public void refuse(TendonException cause, Answers answers) {
      order.answer().fail(cause);
      answers.give(order.answer());
    }
  }

  /** Work that has the wire to itself, and whose caller waits for the result. */
  record Job<T>(Work<T> work, CompletableFuture<T> result) implements Request {
    void run(Connection connection) throws IOException {
      // A caller that has given up no longer wants it done.
      if (!result.isDone()) {
        result.complete(work.run(connection));
      }
    }

    @Override
    public void refuse(TendonException cause, Answers answers) {
      result.completeExceptionally(cause);
    }
  }

  /** What a job does, on the bus thread. */
  interface Work<T> {
    T run(Connection connection) throws IOException;
  }
}
