package dev.tendon.devices.internal.registers;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/** Deals work into group packets, in which an ID may appear only once. */
public final class Rounds {
  private Rounds() {}

  /** Each servo's items keep their order. */
  public static <T> List<List<T>> of(List<T> items, ToIntFunction<T> id) {
    List<List<T>> rounds = new ArrayList<>();
    Map<Integer, Integer> dealt = new HashMap<>();
    for (T item : items) {
      int round = dealt.merge(id.applyAsInt(item), 1, Integer::sum) - 1;
      if (round == rounds.size()) {
        rounds.add(new ArrayList<>());
      }
      rounds.get(round).add(item);
    }
    return rounds;
  }
}
