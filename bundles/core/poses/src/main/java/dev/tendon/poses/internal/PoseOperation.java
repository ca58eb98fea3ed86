package dev.tendon.poses.internal;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.Operation;
import dev.tendon.api.Progress;
import dev.tendon.api.TendonException;
import dev.tendon.text.Values;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One of the operations on poses. */
record PoseOperation(
    String name,
    String does,
    List<String> keys,
    Function<Map<String, Object>, @Nullable Object> work)
    implements Operation {
  private static final String NAME = "name";
  private static final String SERVOS = "servos";
  private static final String OVERWRITE = "overwrite";

  static List<Operation> all(Supplier<PoseBook> book) {
    return List.of(
        new PoseOperation(
            "save_pose",
            "Saves where the joints are under a name",
            List.of(NAME, SERVOS, OVERWRITE),
            given ->
                book.get()
                    .save(
                        poseName(given),
                        servos(given.get(SERVOS)),
                        given.get(OVERWRITE) == null
                            || Values.flag(given.get(OVERWRITE), OVERWRITE))),
        new PoseOperation(
            "poses",
            "Lists the declared and the taught poses",
            List.of(),
            given -> book.get().list()),
        new PoseOperation(
            "delete_pose",
            "Deletes a taught pose",
            List.of(NAME),
            given -> book.get().delete(poseName(given))));
  }

  private static String poseName(Map<String, Object> given) {
    if (given.get(NAME) == null) {
      throw new TendonException(ErrorCode.BAD_REQUEST, "name is missing; give the pose's name");
    }
    return Values.text(given.get(NAME), NAME);
  }

  private static List<String> servos(@Nullable Object typed) {
    List<String> names =
        Values.items(typed).stream().map(name -> Values.text(name, "a name in servos")).toList();
    if (typed != null && names.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST, "servos is empty; name some, or leave it out for all");
    }
    return names;
  }

  @Override
  public String summary() {
    return keys.isEmpty() ? does : does + " (" + String.join(", ", keys) + ")";
  }

  @Override
  public @Nullable Object run(Map<String, Object> arguments, Progress progress) {
    return work.apply(Values.withKeys(arguments, keys));
  }
}
