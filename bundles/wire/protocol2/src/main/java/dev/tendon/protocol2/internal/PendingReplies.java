package dev.tendon.protocol2.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The replies that one ID may still send.
 *
 * <p>Replies carry no sequence number. All that tells them apart is their shape, the length of
 * their data, and that they keep their order. So a reply is known to answer the newest request only
 * if no older one of that shape is open, and it closes every request older than the oldest that it
 * could answer.
 */
final class PendingReplies {
  /** The shape of a part of a fast read's reply, which no ordinary reply can be taken for. */
  static final int FAST_PART = -1;

  /** The due time of a reply that says nothing about latency. */
  static final long NEVER_DUE = Long.MAX_VALUE;

  /** The open requests of one shape. */
  private static final class Debt {
    int shape;
    long count;
    long first;
    long last;
    long dueAt;
  }

  // Enough for a reading and the fence's three questions, so that a timeout makes no garbage.
  private final List<Debt> debts =
      new ArrayList<>(List.of(new Debt(), new Debt(), new Debt(), new Debt()));
  private long requests;
  private long total;

  void add(int shape, long dueAt) {
    Debt debt = find(shape);
    requests++;
    if (debt == null) {
      debt = unused();
      debt.shape = shape;
      debt.first = requests;
    }
    debt.count++;
    debt.last = requests;
    debt.dueAt = dueAt;
    total++;
  }

  /** Books a reply of this shape. */
  void pay(int shape) {
    Debt paid = find(shape);
    if (paid == null) {
      return;
    }
    paid.count--;
    total--;
    for (int i = 0; i < debts.size(); i++) {
      Debt debt = debts.get(i);
      if (debt.last < paid.first) {
        total -= debt.count;
        debt.count = 0;
      }
    }
  }

  /** Books an error without data, which could answer any request, if only one is open. */
  void payRefusal() {
    for (int i = 0; total == 1 && i < debts.size(); i++) {
      total -= debts.get(i).count;
      debts.get(i).count = 0;
    }
  }

  long total() {
    return total;
  }

  long count(int shape) {
    Debt debt = find(shape);
    return debt == null ? 0 : debt.count;
  }

  /** When the newest open request of this shape should have been answered. */
  long dueAt(int shape) {
    Debt debt = find(shape);
    return debt == null ? NEVER_DUE : debt.dueAt;
  }

  /** The higher, the more open requests a reply of this shape would close. */
  long reach(int shape) {
    Debt debt = find(shape);
    return debt == null ? Long.MAX_VALUE : debt.first;
  }

  private @Nullable Debt find(int shape) {
    for (int i = 0; i < debts.size(); i++) {
      Debt debt = debts.get(i);
      if (debt.count > 0 && debt.shape == shape) {
        return debt;
      }
    }
    return null;
  }

  // The list stays short: while anything is open, only a few fixed shapes are asked for.
  private Debt unused() {
    for (int i = 0; i < debts.size(); i++) {
      if (debts.get(i).count == 0) {
        return debts.get(i);
      }
    }
    Debt debt = new Debt();
    debts.add(debt);
    return debt;
  }
}
