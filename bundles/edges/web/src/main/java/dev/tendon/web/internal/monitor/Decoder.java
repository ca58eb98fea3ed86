package dev.tendon.web.internal.monitor;

import dev.tendon.api.model.Model;
import dev.tendon.api.model.Register;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** Puts packets into words. A reply carries no address, so it is read by the request before it. */
final class Decoder {
  private static final int STATUS = 0x55;
  private static final int BROADCAST = 0xFE;
  private static final int ALERT = 0x80;
  private static final List<String> ERRORS =
      List.of(
          "ok",
          "result fail",
          "instruction error",
          "CRC error",
          "data range error",
          "data length error",
          "data limit error",
          "access error");
  private static final HexFormat HEX = HexFormat.ofDelimiter(" ").withUpperCase();

  /** What a piece of traffic says. Reads, pings and their sound replies are {@code routine}. */
  record Words(String kind, String text, boolean routine, boolean fault) {}

  private record Span(int address, int length) {}

  private final IntFunction<Optional<Model>> models;
  private final Map<Integer, Span> asked = new HashMap<>();
  private boolean pinged;
  private boolean routine = true;

  /** {@code models} gives the model of the servo with an ID. */
  Decoder(IntFunction<Optional<Model>> models) {
    this.models = models;
  }

  static String hex(byte[] bytes) {
    return HEX.formatHex(bytes);
  }

  Words decode(boolean sent, byte[] piece) {
    if (!Framer.isWhole(piece, piece.length)) {
      return fault("Noise", piece.length + " bytes that are no whole packet");
    } else if (!Framer.crcFits(piece)) {
      return fault("Corrupt", "the CRC does not fit");
    }
    int id = piece[4] & 0xFF;
    int code = piece[Framer.HEADER_BYTES] & 0xFF;
    boolean fastReply = code == STATUS && id == BROADCAST;
    ByteBuffer in =
        ByteBuffer.wrap(Framer.parameters(piece, !fastReply)).order(ByteOrder.LITTLE_ENDIAN);
    try {
      if (code == STATUS) {
        return fastReply ? fastReply(in) : reply(id, in.get() & 0xFF, take(in, in.remaining()));
      }
      return sent
          ? instruction(id, code, in)
          : new Words("Echo", "the adapter repeats what it sent", true, false);
    } catch (BufferUnderflowException e) {
      return fault("Malformed", "its parameters end early");
    }
  }

  private Words instruction(int id, int code, ByteBuffer in) {
    asked.clear();
    pinged = code == 0x01;
    List<String> parts = new ArrayList<>();
    switch (code) {
      case 0x02 -> parts.add(read(id, span(in)));
      case 0x03, 0x04 -> parts.add(values(id, word(in), take(in, in.remaining())));
      case 0x82, 0x8A, 0x83 -> {
        Span span = span(in);
        while (in.hasRemaining()) {
          parts.add(part(code == 0x83, in.get() & 0xFF, span, in));
        }
      }
      case 0x92, 0x9A, 0x93 -> {
        while (in.hasRemaining()) {
          parts.add(part(code == 0x93, in.get() & 0xFF, span(in), in));
        }
      }
      default ->
          parts.add(who(id) + (in.hasRemaining() ? ": " + hex(take(in, in.remaining())) : ""));
    }
    routine = pinged || !asked.isEmpty();
    return new Words(name(code), String.join("; ", parts), routine, false);
  }

  private String part(boolean write, int id, Span span, ByteBuffer in) {
    return write ? values(id, span.address(), take(in, span.length())) : read(id, span);
  }

  private String read(int id, Span span) {
    asked.put(id, span);
    List<Register> inside = registers(id, span);
    if (inside.isEmpty()) {
      return who(id) + ": " + span.length() + " bytes at " + span.address();
    }
    String first = inside.get(0).name();
    return who(id)
        + ": "
        + (inside.size() == 1 ? first : first + " … " + inside.get(inside.size() - 1).name());
  }

  private Words reply(int id, int error, byte[] data) {
    int number = error & ~ALERT;
    Span span = asked.get(id);
    String text;
    if (number != 0 || data.length == 0) {
      text = who(id) + ": " + (number < ERRORS.size() ? ERRORS.get(number) : "error " + number);
    } else if (pinged && data.length == 3) {
      text =
          who(id)
              + ": model number "
              + ((data[0] & 0xFF) | (data[1] & 0xFF) << 8)
              + ", firmware "
              + (data[2] & 0xFF);
    } else if (span != null && span.length() == data.length) {
      text = values(id, span.address(), data);
    } else {
      text = who(id) + ": " + hex(data);
    }
    return new Words(
        "Status",
        text + (error == number ? "" : " (hardware alert)"),
        routine && number == 0,
        error != 0);
  }

  private Words fastReply(ByteBuffer in) {
    List<Words> parts = new ArrayList<>();
    while (in.hasRemaining()) {
      int error = in.get() & 0xFF;
      int id = in.get() & 0xFF;
      Span span = asked.get(id);
      if (span == null) {
        return new Words("Status", "the reply to a fast read that was not seen", true, false);
      }
      parts.add(reply(id, error, take(in, span.length())));
      // Each part ends in a running CRC. The last one is the packet's own.
      take(in, Math.min(2, in.remaining()));
    }
    return new Words(
        "Status",
        parts.stream().map(Words::text).collect(Collectors.joining("; ")),
        parts.stream().allMatch(Words::routine),
        parts.stream().anyMatch(Words::fault));
  }

  private String values(int id, int address, byte[] data) {
    String named =
        registers(id, new Span(address, data.length)).stream()
            .map(
                register ->
                    register.name() + " = " + register.decode(data, register.address() - address))
            .collect(Collectors.joining(", "));
    return who(id) + ": " + (named.isEmpty() ? hex(data) + " at " + address : named);
  }

  private List<Register> registers(int id, Span span) {
    return models.apply(id).map(Model::registers).orElse(List.of()).stream()
        .dropWhile(register -> register.address() < span.address())
        .takeWhile(
            register -> register.address() + register.size() <= span.address() + span.length())
        .toList();
  }

  private static String name(int code) {
    return switch (code) {
      case 0x01 -> "Ping";
      case 0x02 -> "Read";
      case 0x03 -> "Write";
      case 0x04 -> "Reg Write";
      case 0x05 -> "Action";
      case 0x06 -> "Factory Reset";
      case 0x08 -> "Reboot";
      case 0x10 -> "Clear";
      case 0x20 -> "Backup";
      case 0x82 -> "Sync Read";
      case 0x83 -> "Sync Write";
      case 0x8A -> "Fast Sync Read";
      case 0x92 -> "Bulk Read";
      case 0x93 -> "Bulk Write";
      case 0x9A -> "Fast Bulk Read";
      default -> "Instruction " + code;
    };
  }

  private static Words fault(String kind, String text) {
    return new Words(kind, text, false, true);
  }

  private static String who(int id) {
    return id == BROADCAST ? "all" : "ID " + id;
  }

  private static Span span(ByteBuffer in) {
    return new Span(word(in), word(in));
  }

  private static int word(ByteBuffer in) {
    return in.getShort() & 0xFFFF;
  }

  private static byte[] take(ByteBuffer in, int count) {
    byte[] bytes = new byte[count];
    in.get(bytes);
    return bytes;
  }
}
