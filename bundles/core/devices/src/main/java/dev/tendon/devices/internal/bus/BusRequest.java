package dev.tendon.devices.internal.bus;

import dev.tendon.api.TendonException;
import dev.tendon.devices.internal.command.CommandBatch;
import dev.tendon.devices.internal.time.Answers;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Something that waits its turn on a bus. */
public sealed interface BusRequest {
  void refuse(TendonException cause, Answers answers);

  /** Commands, which coalesce within a cycle. */
  record Commands(CommandBatch batch) implements BusRequest {
    @Override
    public void refuse(TendonException cause, Answers answers) {
      batch.answer().fail(cause);
      answers.give(batch.answer());
    }
  }

  /** Work that has the wire to itself, and whose caller waits for the result. */
  record Job<T>(Work<T> work, CompletableFuture<T> result) implements BusRequest {
    void run(OpenBus open) throws IOException {
      // A caller that has given up no longer wants it done.
      if (!result.isDone()) {
        result.complete(work.run(open));
      }
    }

    @Override
    public void refuse(TendonException cause, Answers answers) {
      result.completeExceptionally(cause);
    }
  }

  /** What a job does, on the bus thread. */
  interface Work<T> {
    T run(OpenBus open) throws IOException;
  }
}
