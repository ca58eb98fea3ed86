package dev.tendon.handover.internal;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.osgi.service.component.annotations.Component;

/**
 * Where a bundle leaves state for its successor in a swap. Values are text, since an object of the
 * old bundle would keep its class loader alive. The component is immediate, so that it stays while
 * no bundle uses it.
 */
@Component(service = ConcurrentMap.class, property = "tendon.handover=true", immediate = true)
public final class HandoverStore extends ConcurrentHashMap<String, String> {
  private static final long serialVersionUID = 1;
}
