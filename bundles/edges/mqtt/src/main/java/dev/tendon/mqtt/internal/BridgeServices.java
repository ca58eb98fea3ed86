package dev.tendon.mqtt.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Events;
import dev.tendon.api.Operations;
import dev.tendon.api.TendonException;
import dev.tendon.api.Topic;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicy;

/** The rest of the node. Any part may be away in a swap, while the bridge stays connected. */
@Component(service = BridgeServices.class)
public final class BridgeServices {
  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Settings settings;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Robot robot;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Operations operations;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Safety safety;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Catalog catalog;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Events events;

  @Reference(cardinality = OPTIONAL, policyOption = GREEDY)
  volatile @Nullable Controllers controllers;

  // In the order of their coming, so the first of a name keeps it.
  @Reference(policy = ReferencePolicy.DYNAMIC)
  final List<Topic> topics = new CopyOnWriteArrayList<>();

  final ConcurrentMap<String, String> handover;

  @Activate
  public BridgeServices(
      @Reference(target = "(tendon.handover=true)") ConcurrentMap<String, String> handover) {
    this.handover = handover;
  }

  static TendonException away(String bundle) {
    return new TendonException(
        ErrorCode.BUSY,
        "dev.tendon." + bundle + " is starting or being swapped; try again in a moment");
  }
}
