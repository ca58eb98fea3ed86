package dev.tendon.operations.internal;

import dev.tendon.support.Names;
import dev.tendon.support.Text;
import java.util.List;

/**
 * What the {@code keep} argument leaves as it is: the ID and the baud rate, unless it says less.
 */
record Kept(boolean id, boolean baud) {
  private static final List<String> WORDS = List.of("id_and_baud", "id", "baud", "nothing");

  static Kept from(Arguments arguments) {
    if (!arguments.has("keep")) {
      return new Kept(true, true);
    }
    Object typed = arguments.required("keep");
    if (typed instanceof String text && Arguments.listOf(text).isEmpty()) {
      throw Arguments.badRequest("'keep' is blank; choose from " + String.join(", ", WORDS));
    }
    boolean id = false;
    boolean baud = false;
    for (String word : Arguments.names(typed, "keep")) {
      switch (Names.key(word)) {
        case "id_and_baud", "id_and_baud_rate", "id_baud" -> {
          id = true;
          baud = true;
        }
        case "id" -> id = true;
        case "baud", "baud_rate" -> baud = true;
        case "nothing", "none" -> {}
        default ->
            throw Arguments.badRequest(
                "cannot keep " + Text.quote(word) + "; choose from " + String.join(", ", WORDS));
      }
    }
    return new Kept(id, baud);
  }
}
