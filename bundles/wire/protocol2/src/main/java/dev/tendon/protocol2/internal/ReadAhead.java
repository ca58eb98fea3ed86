package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A group read that is on the wire before its caller waits for it. */
final class ReadAhead {
  private final Reads reads;
  private final Exchange exchange;
  // Transfers of its own, as the caller is still reading the last replies out of theirs.
  private final List<Transfer> stock = new ArrayList<>();
  private final List<Transfer> asked = new ArrayList<>();
  private boolean underWay;
  private boolean fast;

  ReadAhead(Reads reads, Exchange exchange) {
    this.reads = reads;
    this.exchange = exchange;
  }

  boolean start(List<Transfer> transfers, boolean fast) throws IOException {
    finish();
    asked.clear();
    for (int i = 0; i < transfers.size(); i++) {
      if (i == stock.size()) {
        stock.add(new Transfer());
      }
      Transfer transfer = transfers.get(i);
      asked.add(stock.get(i).aim(transfer.id(), transfer.address(), transfer.length()));
    }
    this.fast = fast;
    underWay = reads.startGroup(asked, fast);
    return underWay;
  }

  /** Ends the read, and hands over its results if they are the wanted ones and still fresh. */
  boolean deliver(List<Transfer> transfers, boolean fast) throws IOException {
    boolean wanted = underWay && fast == this.fast && !exchange.neglected() && asks(transfers);
    finish();
    for (int i = 0; wanted && i < transfers.size(); i++) {
      Transfer result = asked.get(i);
      if (result.outcome() == Outcome.OK) {
        System.arraycopy(result.data(), 0, transfers.get(i).data(), 0, result.length());
      }
      transfers.get(i).finish(result.outcome(), result.alert());
    }
    return wanted;
  }

  /** Waits for the replies, if any are on their way, since the wire carries one thing at a time. */
  void finish() throws IOException {
    if (underWay) {
      underWay = false;
      reads.finishGroup(asked, fast);
    }
  }

  private boolean asks(List<Transfer> transfers) {
    boolean same = transfers.size() == asked.size();
    for (int i = 0; same && i < asked.size(); i++) {
      Transfer mine = asked.get(i);
      Transfer theirs = transfers.get(i);
      same =
          mine.id() == theirs.id()
              && mine.address() == theirs.address()
              && mine.length() == theirs.length();
    }
    return same;
  }
}
