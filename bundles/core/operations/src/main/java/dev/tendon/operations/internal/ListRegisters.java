package dev.tendon.operations.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.util.List;

final class ListRegisters extends BuiltIn {
  ListRegisters(OperationServices node) {
    super(node, "registers", "Describes the control table of a servo or a model", "servo", "model");
  }

  @Override
  Object perform(CallArguments arguments, Progress progress) {
    arguments.refuseBoth("servo", "model");
    Model model =
        arguments.has("model")
            ? named(arguments.text("model"))
            : RegisterAccess.of(node.robot(), arguments.servo()).model();
    return new Data()
        .with("model", model.name())
        .with("registers", model.registers().stream().map(ListRegisters::describe).toList())
        .map();
  }

  private Model named(String name) {
    List<Model> models = node.catalog().models();
    return models.stream()
        .filter(model -> Names.key(model.name()).equals(Names.key(name)))
        .findFirst()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_MODEL,
                    "unknown model "
                        + Text.quote(name)
                        + "; "
                        + Names.suggest(name, models.stream().map(Model::name).toList())));
  }

  private static Object describe(Register register) {
    boolean writable = register.writable();
    return new Data()
        .with("name", register.name())
        .with("address", register.address())
        .with("size", register.size())
        .with("access", writable ? "RW" : "R")
        .with("area", register.eeprom() ? "EEPROM" : "RAM")
        .with("signed", register.signed())
        .with("initial", register.initial().isPresent() ? register.initial().getAsLong() : null)
        .with("min", writable ? describe(register.min()) : null)
        .with("max", writable ? describe(register.max()) : null)
        .with("scale", register.scale())
        .with("unit", register.unit())
        .map();
  }

  private static Object describe(Register.Bound bound) {
    String limit = bound.register();
    return limit == null ? (Object) bound.value() : (bound.negated() ? "-" : "") + limit;
  }
}
