package dev.tendon.operations.internal;

import dev.tendon.api.Operations;
import dev.tendon.api.Progress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** One bundle's way to the dispatcher, which so knows whose calls to cancel when a bundle stops. */
@Component(scope = ServiceScope.BUNDLE)
public final class OperationsService implements Operations {
  private final OperationDispatcher dispatcher;
  private final @Nullable Bundle caller;

  @Activate
  public OperationsService(@Reference OperationDispatcher dispatcher, ComponentContext context) {
    this.dispatcher = dispatcher;
    caller = context.getUsingBundle();
  }

  @Override
  public Map<String, String> summaries() {
    return dispatcher.summaries();
  }

  @Override
  public CompletableFuture<@Nullable Object> call(
      String name, Map<String, Object> arguments, Progress progress) {
    return dispatcher.call(name, arguments, progress, caller);
  }
}
