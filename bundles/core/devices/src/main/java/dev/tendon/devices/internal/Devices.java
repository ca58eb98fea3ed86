package dev.tendon.devices.internal;

import dev.tendon.api.Events;
import dev.tendon.api.config.Settings;
import dev.tendon.api.control.Controller;
import dev.tendon.api.control.ControllerType;
import dev.tendon.api.control.Controllers;
import dev.tendon.api.control.Joints;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.robot.Robot;
import dev.tendon.api.robot.Safety;
import dev.tendon.api.robot.Stoppable;
import dev.tendon.api.wire.Protocol;
import dev.tendon.api.wire.Transport;
import dev.tendon.devices.internal.bus.NodeContext;
import dev.tendon.devices.internal.service.DeviceManager;
import dev.tendon.devices.internal.time.ThreadScheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * The component: follows the settings, the models, the transports and the protocol engine, and
 * offers the {@link Robot}.
 */
@Component(
    service = {},
    immediate = true)
public final class Devices {
  private final BundleContext context;
  private final DeviceManager node;
  private final BundleOwners owners = new BundleOwners();
  private final ServoServices servoServices;
  private final List<ServiceRegistration<?>> registrations = new ArrayList<>();

  @Activate
  public Devices(
      BundleContext context,
      @Reference Safety safety,
      @Reference Events events,
      @Reference(target = "(tendon.handover=true)") ConcurrentMap<String, String> handover) {
    this.context = context;
    servoServices = new ServoServices(context, owners);
    node =
        new DeviceManager(
            NodeContext.create(safety, events, new ThreadScheduler(), handover),
            servoServices::update);
  }

  // Runs once the references below are bound. The stop is registered before any bus runs.
  @Activate
  void start() {
    context.addBundleListener(owners);
    registrations.add(context.registerService(Stoppable.class, node::stopAll, null));
    servoServices.follow(node.robot());
    node.start();
    registrations.add(context.registerService(Robot.class, owners.perBundle(node::robotFor), null));
    registrations.add(
        context.registerService(Joints.class, owners.perBundle(node::jointsFor), null));
    registrations.add(context.registerService(Controllers.class, node.controllers(), null));
  }

  @Deactivate
  void stop() {
    // The servos first: those who hold the services may take their time to let go.
    node.close(exiting());
    registrations.forEach(ServiceRegistration::unregister);
    servoServices.close();
    context.removeBundleListener(owners);
  }

  private boolean exiting() {
    Bundle framework = context.getBundle(0);
    return framework != null && framework.getState() == Bundle.STOPPING;
  }

  @Reference(policy = ReferencePolicy.DYNAMIC, policyOption = ReferencePolicyOption.GREEDY)
  void setSettings(Settings settings) {
    node.apply(settings);
  }

  void unsetSettings(Settings settings) {
    // The last settings hold until new ones are bound, or the component stops.
  }

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  void setCatalog(Catalog catalog) {
    node.useCatalog(catalog);
  }

  void unsetCatalog(Catalog catalog) {
    node.dropCatalog(catalog);
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addTransport(Transport transport) {
    node.add(transport);
  }

  void removeTransport(Transport transport) {
    node.remove(transport, exiting());
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addProtocol(Protocol protocol, ServiceReference<Protocol> reference) {
    String name = protocol.name();
    Bundle bundle = reference.getBundle();
    if (name.isEmpty() && bundle != null) {
      name = String.valueOf(bundle.getSymbolicName()).replaceFirst("^dev\\.tendon\\.protocol", "");
    }
    node.add(name, protocol);
  }

  void removeProtocol(Protocol protocol) {
    node.remove(protocol, exiting());
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addController(Controller controller) {
    node.controllers().add(controller);
  }

  void removeController(Controller controller) {
    node.controllers().remove(controller);
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addControllerType(ControllerType type) {
    node.controllers().addType(type);
  }

  void removeControllerType(ControllerType type) {
    node.controllers().removeType(type);
  }
}
