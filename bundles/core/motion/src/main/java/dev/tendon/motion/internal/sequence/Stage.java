package dev.tendon.motion.internal.sequence;

import dev.tendon.api.robot.Robot;
import dev.tendon.motion.internal.play.Mover;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.Lock;
import java.util.function.LongSupplier;

/**
 * What a sequence runs with.
 *
 * @param turn held while any motion starts, and by a cancel
 * @param permitted throws if a stop has come since the request, even one that has been cleared
 */
public record Stage(
    Robot robot,
    Mover mover,
    Lock turn,
    Runnable permitted,
    Executor workers,
    LongSupplier nanoClock) {}
