package dev.tendon.cli.plugin;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.model.Catalog;
import dev.tendon.api.model.Model;
import dev.tendon.descriptors.Catalogs;
import dev.tendon.descriptors.DescriptorFile;
import dev.tendon.descriptors.ModelLibrary;
import dev.tendon.descriptors.ModelNames;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tendon new-model}. */
@Command(
    name = "new-model",
    description = "Write a Maven project for a servo model plugin.",
    footer = {
      "",
      "Example:",
      "  tendon new-model ACME-54 --model-number 60001 --extends H54-200-S500-R"
    })
public final class NewModelCommand implements Callable<Integer> {
  /** Far from the numbers that ROBOTIS uses. */
  private static final int FIRST_MADE_UP_NUMBER = 61_000;

  private static final int MADE_UP_NUMBERS = 4_000;

  @Spec @Nullable CommandSpec spec;

  @Parameters(paramLabel = "NAME", description = "The model's name.")
  String name = "";

  @Option(
      names = "--model-number",
      paramLabel = "N",
      description = "The number that the servo reports. Default: one made up from NAME.")
  @Nullable Integer modelNumber;

  @Option(
      names = "--extends",
      paramLabel = "MODEL",
      description = "The shipped model that it is most like. Default: ${DEFAULT-VALUE}.")
  String parent = "H54-200-S500-R";

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "A new or empty folder for the project. Default: ./NAME.")
  @Nullable Path folder;

  @Override
  public Integer call() throws IOException {
    Path install = install();
    List<DescriptorFile> files =
        new ArrayList<>(
            Catalogs.read(List.of(install.resolve("system/dev/tendon")), NewModelCommand::refuse));
    ModelLibrary library = new ModelLibrary();
    library.update(files, NewModelCommand::refuse);
    int number =
        Objects.requireNonNullElse(
            modelNumber, FIRST_MADE_UP_NUMBER + Math.floorMod(name.hashCode(), MADE_UP_NUMBERS));
    ModelProject project =
        new ModelProject(ModelNames.require(name), number, parent(library.catalog()), install);

    // A node would reject the same things, but only after the project had been built.
    files.add(new DescriptorFile(name, name, project.descriptor(), null));
    library.update(files, fault -> refuse(fault.substring(fault.indexOf(": ") + 2)));

    Path target = Objects.requireNonNullElse(folder, Path.of(name));
    project.writeTo(target);
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    out.println("Wrote " + target + ". In that folder:");
    out.println(
        "  1. describe the servo in "
            + project.descriptorPath()
            + (modelNumber == null ? " (its model_number is made up)" : ""));
    out.println("  2. mvn package");
    out.println("  3. cp " + project.bundlePath() + " ~/.tendon/deploy/");
    out.flush();
    return 0;
  }

  private Model parent(Catalog catalog) {
    List<String> names = catalog.models().stream().map(Model::name).toList();
    return catalog.models().stream()
        .filter(model -> model.name().equalsIgnoreCase(parent))
        .findFirst()
        .orElseThrow(
            () ->
                new TendonException(
                    ErrorCode.UNKNOWN_MODEL,
                    "--extends names no shipped model: "
                        + Text.quote(parent)
                        + "; "
                        + Names.suggest(parent, names)));
  }

  private static Path install() {
    String install = System.getProperty("tendon.install");
    if (install == null) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "the install folder is not known; start Tendon through bin/tendon");
    }
    return Path.of(install).toAbsolutePath();
  }

  private static void refuse(String fault) {
    throw new TendonException(ErrorCode.BAD_REQUEST, fault);
  }
}
