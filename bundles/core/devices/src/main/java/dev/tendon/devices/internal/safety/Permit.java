package dev.tendon.devices.internal.safety;

import dev.tendon.api.robot.Safety;

/**
 * Who asked for something, when, and in what state of the stop. It is issued on arrival, and shown
 * to the {@link Interlock} just before anything moves.
 */
public record Permit(Owner owner, Safety.State state, long issuedAt) {}
