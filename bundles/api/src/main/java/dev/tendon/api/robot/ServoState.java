package dev.tendon.api.robot;

import dev.tendon.api.model.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a servo reported. Angles, speeds and currents are the joint's. Null stands for what the
 * model cannot report.
 *
 * @param errors the faults that are set, such as {@code overload}
 */
public record ServoState(
    long timeMs,
    double positionDeg,
    long positionRaw,
    @Nullable Double velocityRpm,
    @Nullable Double currentA,
    @Nullable Double voltageV,
    @Nullable Integer temperatureC,
    boolean torque,
    @Nullable Mode mode,
    @Nullable Boolean moving,
    List<String> errors) {}
