package dev.tendon.motion.internal.curve;

/** Where a joint is at one time, and how fast it goes. */
public record Knot(double seconds, double positionDeg, double velocityDegS) {}
