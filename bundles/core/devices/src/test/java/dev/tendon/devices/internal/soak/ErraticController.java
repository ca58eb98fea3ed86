package dev.tendon.devices.internal.soak;

import dev.tendon.api.control.Controller;
import dev.tendon.api.control.Joint;
import dev.tendon.api.control.Quantity;
import dev.tendon.api.model.Mode;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Drives joints back and forth, and after a while does something that the node must cope with. */
final class ErraticController implements Controller {
  private static final int MOST_OVERRUNS = 3;

  private enum Turn {
    GOES_ON,
    FINISHES,
    ASKS_TOO_MUCH,
    GIVES_NAN,
    THROWS,
    THROWS_AN_ERROR,
    OVERRUNS
  }

  final PluginRun run;
  private final Rig rig;
  private final List<WatchedServo> servos;
  private final List<Quantity> quantities;
  private final Turn turn;
  private final double share;
  private final double radiansPerSecond;
  private int updatesLeft;
  private double seconds;

  ErraticController(PluginRun run, List<WatchedServo> servos, Rig rig, Dice dice) {
    this.run = run;
    this.rig = rig;
    this.servos = servos;
    quantities = servos.stream().map(ErraticController::quantity).toList();
    turn = dice.anyOf(List.of(Turn.values()));
    share = dice.within(-0.8, 0.8);
    radiansPerSecond = dice.within(0, 8);
    updatesLeft = 1 + dice.below(100 / rig.layout.cycleMs() + 3);
  }

  private static Quantity quantity(WatchedServo servo) {
    return servo.hold.holds() && servo.hold.left() == Mode.CURRENT
        ? Quantity.CURRENT
        : servo.mode().holdsPosition()
            ? Quantity.POSITION
            : servo.mode() == Mode.CURRENT ? Quantity.CURRENT : Quantity.VELOCITY;
  }

  void started() {
    for (int i = 0; i < servos.size(); i++) {
      run.claim(servos.get(i), quantities.get(i), Double.POSITIVE_INFINITY);
      rig.findings.tally(quantities.get(i).name().toLowerCase(Locale.ROOT) + " claims", 1);
    }
  }

  @Override
  public String name() {
    return run.name;
  }

  @Override
  public List<Claim> claims() {
    return IntStream.range(0, servos.size())
        .mapToObj(i -> new Claim(servos.get(i).name, quantities.get(i)))
        .toList();
  }

  @Override
  public void update(List<Joint> joints, double dt, double[] goals) {
    run.called();
    seconds += dt;
    boolean turned = --updatesLeft <= 0;
    double effort =
        share
            * Math.cos(radiansPerSecond * seconds)
            * (turned && turn == Turn.ASKS_TOO_MUCH ? 50 : 1);
    for (int i = 0; i < goals.length; i++) {
      WatchedServo servo = servos.get(i);
      Datasheet datasheet = servo.datasheet;
      double speed = effort * datasheet.topRpm() / 60 * servo.toSi(servo.travelPerRev());
      goals[i] =
          switch (quantities.get(i)) {
            case POSITION -> goals[i] + speed * dt;
            case VELOCITY -> speed;
            case CURRENT -> effort * datasheet.currentLimit() * datasheet.maPerUnit() / 1000;
          };
      run.propose(servo, goals[i]);
    }
    if (turned) {
      misbehave(goals);
    }
  }

  private void misbehave(double[] goals) {
    switch (turn) {
      case GOES_ON, FINISHES -> {}
      case ASKS_TOO_MUCH -> rig.findings.tally("goals far beyond the limits", goals.length);
      case GIVES_NAN -> {
        run.revoke("goals that are NaN");
        goals[0] = Double.NaN;
      }
      case THROWS, THROWS_AN_ERROR -> run.crash(turn == Turn.THROWS_AN_ERROR);
      case OVERRUNS -> {
        rig.conditions.pause(6 + 2L * rig.layout.cycleMs());
        // On a faulty line a cycle may take longer than that.
        if (1 - updatesLeft >= MOST_OVERRUNS
            && rig.conditions.lineCleanSince(rig.conditions.now())) {
          run.revoke("controllers that overran");
        }
      }
    }
  }

  @Override
  public boolean finished() {
    return turn == Turn.FINISHES && updatesLeft <= 0;
  }
}
