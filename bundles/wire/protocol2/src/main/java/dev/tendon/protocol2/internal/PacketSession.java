package dev.tendon.protocol2.internal;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Link;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Checks each call's arguments, and hands it to the class for that kind of instruction. */
final class PacketSession implements Session {
  private final PacketChannel channel;
  private final Pings pings;
  private final Reads reads;
  private final SingleWrites writes;
  private final GroupWrites groupWrites;

  PacketSession(Link link, int baud, LongSupplier nanoClock) {
    channel = new PacketChannel(link, baud, nanoClock);
    Replies replies = new Replies(channel);
    Exchange exchange = new Exchange(channel, replies);
    Resync resync = new Resync(channel, replies, exchange);
    pings = new Pings(channel, replies, exchange, resync);
    reads = new Reads(channel, replies, exchange, resync);
    writes = new SingleWrites(channel, replies, exchange, resync);
    groupWrites = new GroupWrites(channel);
  }

  @Override
  public void baudChanged(int baud) {
    channel.setBaud(baud);
  }

  @Override
  public void returnDelay(int id, int micros) {
    PacketFormat.requireServo(id);
    channel.setReturnDelay(id, micros);
  }

  @Override
  public void ping(Transfer transfer, boolean listenForClash) throws IOException {
    PacketFormat.requireServo(transfer.id());
    pings.ping(transfer, listenForClash);
  }

  @Override
  public List<Identity> pingAll(BooleanSupplier abort) throws IOException {
    return pings.pingAll(abort);
  }

  @Override
  public void read(Transfer transfer) throws IOException {
    PacketFormat.requireServo(transfer.id());
    PacketFormat.requireSpan(transfer);
    reads.read(transfer);
  }

  @Override
  public void write(Transfer transfer, boolean replyDue) throws IOException {
    requireTarget(transfer);
    PacketFormat.requireSpan(transfer);
    writes.write(transfer, PacketFormat.WRITE, replyDue);
  }

  @Override
  public void stageWrite(Transfer transfer, boolean replyDue) throws IOException {
    requireTarget(transfer);
    PacketFormat.requireSpan(transfer);
    writes.write(transfer, PacketFormat.REG_WRITE, replyDue);
  }

  @Override
  public void instruct(Instruction instruction, Transfer transfer, boolean replyDue)
      throws IOException {
    requireTarget(transfer);
    writes.instruct(instruction, transfer, replyDue);
  }

  @Override
  public void readGroup(List<Transfer> transfers, boolean fast) throws IOException {
    requireGroup(transfers);
    reads.readGroup(transfers, fast);
  }

  @Override
  public void writeGroup(List<Transfer> transfers) throws IOException {
    requireGroup(transfers);
    groupWrites.write(transfers);
  }

  @Override
  public void flush() throws IOException {
    channel.send();
  }

  @Override
  public long timeoutNanos(int id, int bytes) {
    return (channel.wireNanos(bytes) + channel.returnDelay(id)) * 9 / 8
        + channel.latency.allowance();
  }

  @Override
  public long latencyNanos() {
    return channel.latency.typical();
  }

  @Override
  public Optional<String> diagnosis() {
    return channel.in.diagnosis();
  }

  @Override
  public long count(Counter counter) {
    return channel.count(counter);
  }

  private static void requireTarget(Transfer transfer) {
    if (transfer.id() != PacketFormat.BROADCAST) {
      PacketFormat.requireServo(transfer.id());
    }
  }

  private static void requireGroup(List<Transfer> transfers) {
    for (int i = 0; i < transfers.size(); i++) {
      PacketFormat.requireServo(transfers.get(i).id());
      PacketFormat.requireSpan(transfers.get(i));
    }
  }
}
