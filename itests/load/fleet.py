#!/usr/bin/env python3
"""Measures what a node costs a broker, then replays its packets as many nodes.

Starts its own Mosquitto and node on loopback, and ends by itself. For Linux.
"""

import argparse
import getpass
import os
import re
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

HOST = "127.0.0.1"
NAME = b"n000"
SECONDS = 5
PUBLISH = 3


@dataclass
class Line:
    """One connection's packets, each with the time at which it passed."""

    up: list[tuple[float, bytes]] = field(default_factory=list)
    down: list[tuple[float, bytes]] = field(default_factory=list)


def packets(source: socket.socket) -> Iterator[bytes]:
    with source.makefile("rb") as stream, suppress(OSError):
        while head := stream.read(2):
            while head[-1] & 0x80:
                head += stream.read(1) or b"\0"
            length = sum((b & 0x7F) << 7 * i for i, b in enumerate(head[1:]))
            yield head + stream.read(length)


def copy(
    source: socket.socket, sink: socket.socket | None, log: list[tuple[float, bytes]]
) -> None:
    def run() -> None:
        with suppress(OSError):
            for packet in packets(source):
                log.append((time.monotonic(), packet))
                if sink:
                    sink.sendall(packet)

    threading.Thread(target=run, daemon=True).start()


def connect(port: int) -> socket.socket:
    for _ in range(100):
        with suppress(ConnectionRefusedError):
            client = socket.create_connection((HOST, port))
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return client
        time.sleep(0.05)
    raise SystemExit("Mosquitto did not start")


def free_port() -> int:
    with socket.create_server((HOST, 0)) as server:
        return int(server.getsockname()[1])


@contextmanager
def running(*command: str) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def record(command: list[str], port: int) -> tuple[list[Line], float]:
    """Runs a node through a relay. Returns its lines and when they were steady."""
    lines: list[Line] = []
    relay = socket.create_server((HOST, 0))

    def accept() -> None:
        while True:
            near, far, line = relay.accept()[0], connect(port), Line()
            lines.append(line)
            copy(near, far, line.up)
            copy(far, near, line.down)

    threading.Thread(target=accept, daemon=True).start()
    with running(
        *command, "--broker", f"tcp://{HOST}:{relay.getsockname()[1]}"
    ) as node:
        if not node.stdout or "ready" not in node.stdout.readline():
            raise SystemExit("The node did not start")
        time.sleep(3)
        start = time.monotonic()
        time.sleep(SECONDS)
    return lines, start


def steady(log: list[tuple[float, bytes]], start: float) -> list[tuple[float, bytes]]:
    return [(at - start, packet) for at, packet in log if 0 <= at - start < SECONDS]


def messages(log: list[tuple[float, bytes]]) -> int:
    return sum(packet[0] >> 4 == PUBLISH for _, packet in log)


def describe(what: str, log: list[tuple[float, bytes]]) -> None:
    size = sum(len(packet) for _, packet in log)
    print(
        f"  {what}: {len(log) / SECONDS:.0f} packets/s, of which"
        f" {messages(log) / SECONDS:.0f} messages/s; {size / SECONDS:.0f} bytes/s"
    )


def renamed(packet: bytes, index: int) -> bytes:
    """The packet of another node. No length changes."""
    packet = re.sub(rb"tendon-[0-9a-f]{12}", b"tendon-%012d" % index, packet, count=1)
    return packet.replace(b"tendon/" + NAME, b"tendon/n%03d" % index)


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def replay(lines: list[Line], start: float, nodes: int, port: int, pid: int) -> None:
    schedule = []
    for index in range(1, nodes + 1):
        for line in lines:
            client = connect(port)
            client.sendall(b"".join(renamed(p, index) for t, p in line.up if t < start))
            for at, packet in steady(line.up, start):
                # Real nodes are out of step with each other.
                due = (at + index * 0.0507) % SECONDS
                schedule.append((due, client, renamed(packet, index)))
    schedule.sort(key=lambda entry: entry[0])
    time.sleep(2)

    watcher = connect(port)
    seen: list[tuple[float, bytes]] = []
    copy(watcher, None, seen)
    watcher.sendall(b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x3c\x00\x01w")  # CONNECT
    watcher.sendall(b"\x82\x0d\x00\x01\x00\x08tendon/#\x00")  # SUBSCRIBE
    time.sleep(1)
    seen.clear()

    cpu, begin = cpu_seconds(pid), time.monotonic()
    for due, client, packet in schedule:
        if (wait := begin + due - time.monotonic()) > 0.001:
            time.sleep(wait)
        client.sendall(packet)
    took = time.monotonic() - begin
    time.sleep(1)
    sent = nodes * sum(messages(steady(line.up, start)) for line in lines)
    memory = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]
    print(f"{nodes} nodes and one subscriber to tendon/#, for {took:.1f} s")
    print(f"  messages: {sent} sent, {messages(seen)} delivered")
    print(f"  Mosquitto: {(cpu_seconds(pid) - cpu) / took:.2f} cores, {memory} kB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tendon", help="the path of bin/tendon")
    parser.add_argument("--servos", default="1-6=XM430-W350")
    parser.add_argument("--publish-rate", default="20")
    parser.add_argument(
        "--nodes", type=int, default=100, choices=range(1, 401), metavar="1..400"
    )
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        port = free_port()
        configuration = Path(folder, "mosquitto.conf")
        configuration.write_text(
            f"user {getpass.getuser()}\nlistener {port} {HOST}\n"
            "allow_anonymous true\nset_tcp_nodelay true\nlog_dest none\n"
        )
        os.environ["PATH"] += ":/usr/sbin"
        broker = stack.enter_context(running("mosquitto", "-c", str(configuration)))
        command = [options.tendon, "run", "--home", folder, "--node", NAME.decode()]
        command += ["--sim", options.servos, "--baud", "1000000"]
        command += ["--publish-rate", options.publish_rate]
        lines, start = record(command + ["--http-port", str(free_port())], port)
        print(f"One node, on {len(lines)} connections")
        describe("to the broker", [p for each in lines for p in steady(each.up, start)])
        describe("from it", [p for each in lines for p in steady(each.down, start)])
        replay(lines, start, options.nodes, port, broker.pid)


if __name__ == "__main__":
    main()
