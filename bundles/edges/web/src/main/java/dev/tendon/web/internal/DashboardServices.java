package dev.tendon.web.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Events;
import dev.tendon.api.Operations;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.api.robot.Bus;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Servo;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** The node's services as they are right now. The dashboard stays up while any of them is away. */
@Component(service = DashboardServices.class)
public final class DashboardServices {
  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Robot robot;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Operations operations;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Safety safety;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Catalog catalog;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Events events;

  Robot requireRobot() {
    return require(robot, "devices");
  }

  Operations requireOperations() {
    return require(operations, "operations");
  }

  List<Bus> buses() {
    return Optional.ofNullable(robot).map(Robot::buses).orElse(List.of());
  }

  List<Servo> servos() {
    return Optional.ofNullable(robot).map(Robot::servos).orElse(List.of());
  }

  List<String> unconfirmed() {
    return Optional.ofNullable(robot).map(Robot::unconfirmed).orElse(List.of());
  }

  List<Model> models() {
    return Optional.ofNullable(catalog).map(Catalog::models).orElse(List.of());
  }

  Optional<Safety.State> safetyState() {
    return Optional.ofNullable(safety).map(Safety::state);
  }

  /** The bundles without which the node cannot be driven, and that are not running. */
  List<String> away() {
    List<String> away = new ArrayList<>();
    if (robot == null) {
      away.add("dev.tendon.devices");
    }
    if (operations == null) {
      away.add("dev.tendon.operations");
    }
    if (safety == null) {
      away.add("dev.tendon.safety");
    }
    return away;
  }

  private static <T> T require(@Nullable T service, String bundle) {
    if (service == null) {
      throw new TendonException(
          ErrorCode.BUSY, "dev.tendon." + bundle + " is away; try again when it is back");
    }
    return service;
  }
}
