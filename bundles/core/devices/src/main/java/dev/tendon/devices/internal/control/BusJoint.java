package dev.tendon.devices.internal.control;

import dev.tendon.devices.internal.servo.Actuator;
import dev.tendon.devices.internal.servo.ServoRegistry;
import dev.tendon.devices.internal.time.CycleTiming;

/** A joint with the bus that it is on. */
public record BusJoint(Actuator actuator, ServoRegistry bus, CycleTiming timing) {}
