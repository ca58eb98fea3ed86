package dev.tendon.protocol2.internal;

import static dev.tendon.protocol2.internal.Bytes.hex;
import static dev.tendon.protocol2.internal.ScriptedBus.carrying;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tendon.api.wire.Identity;
import dev.tendon.api.wire.Instruction;
import dev.tendon.api.wire.Outcome;
import dev.tendon.api.wire.Session;
import dev.tendon.api.wire.Transfer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every published packet, as sent or understood by a session. */
class ConformanceTest {
  private interface Call {
    void run() throws IOException;
  }

  private final Map<String, String> rows = new HashMap<>();
  private final Set<String> unused = new TreeSet<>();
  private final ScriptedBus bus = new ScriptedBus(57_600);
  private final Session session = bus.session;

  @Test
  void crcOfTheCheckText() {
    assertThat(Crc.update(0, "123456789".getBytes(StandardCharsets.US_ASCII), 0, 9))
        .isEqualTo(0xFEE8);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 4096})
  void everyRowPasses(int bytesPerRead) throws IOException {
    Path table = Path.of(System.getProperty("tendon.reference", ""), "packets.tsv");
    assumeTrue(Files.exists(table) || System.getenv("CI") != null, "no table of packets");
    for (String line : Files.readAllLines(table).stream().skip(1).toList()) {
      String[] cells = line.split("\t", -1);
      rows.put(cells[0], cells[2]);
    }
    unused.addAll(rows.keySet());
    bus.chunk = bytesPerRead;

    pings();
    reads();
    writes();
    instructions();
    groups();

    assertThat(unused).isEmpty();
  }

  private void pings() throws IOException {
    Transfer ping = at(1, 0, 3);
    exchange("ping", () -> session.ping(ping, false), "ping_status");
    holds(ping, "06 04 26");
    exchange("ping", () -> session.ping(ping, true), "derived_pro_ping_status");
    holds(ping, "08 D3 00");
    List<Identity> found = new ArrayList<>();
    exchange(
        "broadcast_ping",
        () -> found.addAll(session.pingAll(() -> false)),
        "broadcast_ping_status_1",
        "broadcast_ping_status_2");
    assertThat(found).containsExactly(new Identity(1, 1030, 38), new Identity(2, 1030, 38));
  }

  private void reads() throws IOException {
    assertThat(read("read", at(1, 132, 4), "read_status", "A6 00 00 00").alert()).isFalse();
    assertThat(read("read", at(1, 132, 4), "derived_alert_with_data", "A6 00 00 00").alert())
        .isTrue();
    read("derived_crc_example", at(1, 0, 2), "bulk_read_status_1", "77 00");
    read("derived_pro_read_position", at(1, 611, 4), "derived_stuffed_status", "FF FF FD FF");
    read("read", at(1, 132, 4), "derived_stuffed_then_fd", "FF FF FD FD");
    bus.nextIs(hex(row("derived_stuffed_twice")));
    holds(bus.read(1, 611, 8), "FF FF FD FF FF FF FD FF");
    bus.nextIs(hex(row("derived_stuffed_then_near_miss")));
    holds(bus.read(1, 611, 8), "FF FF FD 00 00 FF FD FD");
  }

  private void writes() throws IOException {
    write("write", 116, "00 02 00 00", "write_status", Outcome.OK);
    write("derived_pro_torque_on", 562, "01", "derived_access_error", Outcome.ACCESS_ERROR);
    write(
        "derived_pro_goal_negative",
        596,
        "60 79 FE FF",
        "derived_limit_error",
        Outcome.DATA_LIMIT_ERROR);
    write("derived_stuffed_write", 596, "FF FF FD FF", "write_status", Outcome.OK);
    write("derived_stuffed_at_end", 563, "FF FF FD", "write_status", Outcome.OK);
    Transfer staged = carrying(1, 104, hex("C8 00 00 00"));
    exchange("reg_write", () -> session.stageWrite(staged, true), "reg_write_status");
    assertThat(staged.outcome()).isEqualTo(Outcome.OK);
  }

  private void instructions() throws IOException {
    Map<String, Instruction> instructions =
        Map.of(
            "action", Instruction.ACTION,
            "factory_reset", Instruction.FACTORY_RESET_KEEP_ID,
            "reboot", Instruction.REBOOT,
            "clear", Instruction.CLEAR_TURNS,
            "backup_store", Instruction.BACKUP_STORE,
            "backup_restore", Instruction.BACKUP_RESTORE);
    for (String name : instructions.keySet()) {
      Transfer target = at(1, 0, 0);
      exchange(
          name, () -> session.instruct(instructions.get(name), target, true), name + "_status");
      assertThat(target.outcome()).as(name).isEqualTo(Outcome.OK);
    }
  }

  private void groups() throws IOException {
    List<Transfer> sync = List.of(at(1, 132, 4), at(2, 132, 4));
    exchange(
        "sync_read",
        () -> session.readGroup(sync, false),
        "sync_read_status_1",
        "sync_read_status_2");
    hold(sync, "A6 00 00 00", "1F 08 00 00");
    bus.nextIs(hex(row("derived_fast_sync_unstuffed")));
    session.readGroup(sync, true);
    hold(sync, "FF FF FD FF", "A6 00 00 00");

    List<Transfer> bulk = List.of(at(1, 144, 2), at(2, 146, 1));
    exchange(
        "bulk_read",
        () -> session.readGroup(bulk, false),
        "bulk_read_status_1",
        "bulk_read_status_2");
    hold(bulk, "77 00", "24");

    List<Transfer> fastSync = List.of(at(3, 132, 4), at(7, 132, 4), at(4, 132, 4));
    exchange("fast_sync_read", () -> session.readGroup(fastSync, true), "fast_sync_read_status");
    hold(fastSync, "A6 00 00 00", "1F 08 00 00", "FF 03 00 00");

    List<Transfer> fastBulk = List.of(at(3, 132, 4), at(7, 124, 2), at(4, 146, 1));
    exchange("fast_bulk_read", () -> session.readGroup(fastBulk, true), "fast_bulk_read_status");
    hold(fastBulk, "A6 00 00 00", "A5 01", "1F");

    session.writeGroup(
        List.of(carrying(1, 116, hex("96 00 00 00")), carrying(2, 116, hex("AA 00 00 00"))));
    exchange("sync_write", session::flush);
    session.writeGroup(List.of(carrying(1, 32, hex("A0 00")), carrying(2, 31, hex("50"))));
    exchange("bulk_write", session::flush);
  }

  private Transfer read(String request, Transfer transfer, String reply, String data)
      throws IOException {
    exchange(request, () -> session.read(transfer), reply);
    holds(transfer, data);
    return transfer;
  }

  private void write(String request, int address, String data, String reply, Outcome outcome)
      throws IOException {
    Transfer transfer = carrying(1, address, hex(data));
    exchange(request, () -> session.write(transfer, true), reply);
    assertThat(transfer.outcome()).as(reply).isEqualTo(outcome);
  }

  private void exchange(String request, Call call, String... replies) throws IOException {
    if (replies.length > 0) {
      bus.nextIs(hex(Arrays.stream(replies).map(this::row).collect(Collectors.joining(" "))));
    }
    bus.writes.clear();
    call.run();
    assertThat(bus.writes).as(request).containsExactly(row(request));
  }

  private String row(String name) {
    unused.remove(name);
    return rows.get(name);
  }

  private static Transfer at(int id, int address, int length) {
    return new Transfer().aim(id, address, length);
  }

  private static void hold(List<Transfer> transfers, String... data) {
    for (int i = 0; i < data.length; i++) {
      holds(transfers.get(i), data[i]);
    }
  }

  private static void holds(Transfer transfer, String data) {
    assertThat(transfer.outcome()).isEqualTo(Outcome.OK);
    assertThat(hex(ScriptedBus.data(transfer))).isEqualTo(data);
  }
}
