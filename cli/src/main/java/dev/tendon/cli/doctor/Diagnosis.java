package dev.tendon.cli.doctor;

import dev.tendon.api.config.BusSettings;
import dev.tendon.api.config.JointSettings;
import dev.tendon.api.model.Model;
import dev.tendon.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/** Turns what was seen on a bus into findings, each with its cure. */
final class Diagnosis {
  private static final double USUAL_RATE_HZ = 100;
  private static final double NOTABLE_LATENCY_MS = 4;
  private static final double BAD_ERROR_SHARE = 0.02;
  // One pause of the computer costs a few replies, which is a large share of a node's first ones.
  private static final int FEWEST_BAD_ERRORS = 6;

  private final Survey survey;
  private final BusSettings bus;
  private final List<Survey.Seen> reachable;
  private final List<Finding> findings = new ArrayList<>();

  private Diagnosis(Survey survey, BusSettings bus) {
    this.survey = survey;
    this.bus = bus;
    reachable = survey.reachable();
  }

  static List<Finding> of(Survey survey, BusSettings bus, List<JointSettings> joints) {
    Diagnosis diagnosis = new Diagnosis(survey, bus);
    diagnosis.findings.addAll(survey.remarks());
    if (survey.servos().isEmpty() && survey.clashes().isEmpty()) {
      diagnosis.silence();
      diagnosis.findings.addAll(StrayFindings.of(survey, bus.name(), List.of()));
    } else {
      diagnosis.baud();
      diagnosis.findings.addAll(StrayFindings.of(survey, bus.name(), joints));
      diagnosis.servos();
      diagnosis.findings.addAll(MechanismFindings.of(survey, joints));
      diagnosis.errors();
      diagnosis.speed();
    }
    return diagnosis.findings;
  }

  private void silence() {
    if (findings.stream().anyMatch(finding -> List.of("ids", "line").contains(finding.check()))) {
      return;
    }
    findings.add(
        Finding.problem(
            "servos",
            "No servo answers; check the servos' own power supply, the cable, and that the adapter is of their kind (RS-485 or TTL)"
                + (bus.transport().equals("tcp")
                    ? ", and set the serial server to raw TCP at their baud rate (57600 when new)"
                    : "")));
  }

  private void baud() {
    if (survey.baud() == 0 || (reachable.isEmpty() && survey.clashes().isEmpty())) {
      return;
    }
    if (bus.baud() != 0 && bus.baud() != survey.baud()) {
      String source = bus.baudLine() == 0 ? "--baud" : "tendon.yaml line " + bus.baudLine();
      findings.add(
          Finding.problem(
              "baud",
              "%s asks for %d baud, but the servos answer at %d; change it to %d, or leave it out%s"
                  .formatted(
                      source,
                      bus.baud(),
                      survey.baud(),
                      survey.baud(),
                      reachable.size() == 1 && reachable.get(0).looksNew()
                          ? ". If this is a new servo, 'tendon adopt' brings it to the bus's rate"
                          : "")));
    } else {
      findings.add(Finding.ok("baud", "The servos answer at " + survey.baud() + " baud"));
    }
  }

  private void servos() {
    for (Survey.Seen servo : reachable) {
      Model model = servo.model();
      if (model == null) {
        findings.add(
            Finding.warning(
                "servos",
                "ID %d has model number %d, which no descriptor fits; put its *.servo.yaml into deploy/"
                    .formatted(servo.id(), servo.identity().modelNumber())));
      } else if (servo.fault() == null) {
        findings.add(Finding.ok("servos", "ID " + servo.id() + ": " + model.name()));
      }
      if (servo.fault() != null) {
        findings.add(
            Finding.problem(
                "servos",
                "ID %d reports %s; remove the cause, then run 'tendon call reboot servo=NAME'"
                    .formatted(servo.id(), servo.fault())));
      }
    }
    for (int id : survey.clashes()) {
      findings.add(
          Finding.problem(
              "ids",
              "ID %d clashes: more than one servo seems to answer to it; connect one of them alone and give it a free ID with 'tendon call set_id'"
                  .formatted(id)));
    }
  }

  private void errors() {
    if (survey.line().exchanges() == 0) {
      return;
    }
    double share = (double) survey.line().failures() / survey.line().exchanges();
    String count =
        "%d of %d exchanges failed".formatted(survey.line().failures(), survey.line().exchanges());
    if (survey.line().failures() == 0) {
      findings.add(Finding.ok("errors", count));
    } else {
      findings.add(
          new Finding(
              share < BAD_ERROR_SHARE || survey.line().failures() < FEWEST_BAD_ERRORS
                  ? Finding.Level.WARNING
                  : Finding.Level.PROBLEM,
              "errors",
              String.format(
                  Locale.ROOT,
                  "%s (%.1f %%); check connectors, common ground and termination, shorten the cable, or lower the baud rate",
                  count,
                  share * 100)));
    }
  }

  private void speed() {
    List<Model> models =
        reachable.stream().flatMap(servo -> Optional.ofNullable(servo.model()).stream()).toList();
    if (models.isEmpty()) {
      return;
    }
    List<Long> delays =
        reachable.stream().map(Survey.Seen::returnDelayUs).filter(Objects::nonNull).toList();
    long delaysUs = delays.stream().mapToLong(Long::longValue).sum();
    if (delaysUs > 0 || delays.size() == reachable.size()) {
      findings.add(
          delaysUs == 0
              ? Finding.ok("return_delay", "No servo waits before it replies")
              : Finding.warning(
                  "return_delay",
                  "The servos' return delays add up to %s ms; with torque off, run 'tendon call tune', or write return_delay_time=0"
                      .formatted(Text.number(delaysUs / 1e3))));
    }
    if (survey.line().latencyMs() > NOTABLE_LATENCY_MS) {
      String cure =
          bus.transport().equals("tcp")
              ? "use a wired network, and turn the serial server's packing delay off"
              : "set the adapter's latency timer to 1 ms";
      findings.add(
          Finding.warning(
              "latency",
              "Each exchange is held up by about %d ms; %s"
                  .formatted(Math.round(survey.line().latencyMs()), cure)));
    }
    if (survey.baud() != 0) {
      rate(models, delaysUs);
    }
  }

  private void rate(List<Model> models, long delaysUs) {
    double room = WireBudget.rateHz(models, survey.baud(), delaysUs, survey.line());
    String carries = "The wire has room for about %d Hz".formatted(Math.round(room));
    double asked = bus.rateHz();
    if (Double.isInfinite(asked) || asked <= room) {
      findings.add(Finding.ok("rate", carries));
      return;
    }
    String cure =
        models.get(0).baudRates().stream()
            .sorted()
            .filter(
                baud ->
                    baud >= survey.baud()
                        && models.stream().allMatch(model -> model.baudRates().contains(baud)))
            .filter(baud -> WireBudget.rateHz(models, baud, 0, survey.line()) >= asked)
            .findFirst()
            .map(baud -> "with no return delay, " + baud + " baud would do: run 'tendon call tune'")
            .orElse(
                "no baud rate would do: lower the rate or the latency, or spread the servos over more buses");
    // The default rate drops to what the wire allows, by design. Any other was asked for.
    findings.add(
        new Finding(
            asked == USUAL_RATE_HZ ? Finding.Level.WARNING : Finding.Level.PROBLEM,
            "rate",
            carries + ", not " + Text.number(asked) + "; " + cure));
  }
}
