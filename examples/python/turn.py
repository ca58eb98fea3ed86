#!/usr/bin/env python3
"""Turns a servo to an angle over MQTT, and prints its position on the way.

Needs paho-mqtt 1.6 or 2.x. With `tendon demo` running:

    python3 turn.py main-1 90
"""

import argparse
import json
import queue
import sys
import time
import uuid
from typing import Any, Iterator

import paho.mqtt.client as mqtt

Json = dict[str, Any]


class Node:
    """A connection to one Tendon node. Topics are given without its prefix."""

    def __init__(self, host: str, port: int, name: str) -> None:
        self.prefix = f"tendon/{name}/"
        self.inbox: queue.Queue[tuple[str, bytes]] = queue.Queue()
        versions = getattr(mqtt, "CallbackAPIVersion", None)
        self.client = mqtt.Client(versions.VERSION2) if versions else mqtt.Client()
        self.client.on_message = lambda _client, _data, message: self.inbox.put(
            (message.topic, message.payload)
        )
        self.client.connect(host, port)
        self.client.subscribe(self.prefix + "response/#", qos=1)
        self.client.loop_start()

    def messages(self, topic: str, seconds: float) -> Iterator[Json]:
        """Yields what arrives on a subscribed topic, until the time is up."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            try:
                arrived_on, payload = self.inbox.get(timeout=left)
            except queue.Empty:
                return
            if arrived_on == self.prefix + topic:
                yield json.loads(payload)

    def watch(self, topic: str, seconds: float) -> Iterator[Json]:
        self.client.subscribe(self.prefix + topic)
        return self.messages(topic, seconds)

    def command(self, servo: str, **keys: object) -> None:
        """Returns once the command is on the wire."""
        transaction = uuid.uuid4().hex
        payload = json.dumps({**keys, "transaction": transaction})
        self.client.publish(f"{self.prefix}servo/{servo}/set", payload, qos=1)
        for response in self.messages("response/set", 10):
            if response["transaction"] == transaction:
                if response["status"] != "ok":
                    raise RuntimeError("{code}: {message}".format(**response["error"]))
                return
        raise TimeoutError(f"nothing answers under {self.prefix}; is the node running?")

    def close(self) -> None:
        self.client.disconnect()
        self.client.loop_stop()


def turn(node: Node, servo: str, degrees: float) -> None:
    node.command(servo, torque=True, position_deg=degrees, max_velocity_rpm=15)
    for state in node.watch(f"servo/{servo}/state", 30):
        print(f"{servo}: {state['position_deg']:.1f} deg")
        if abs(state["position_deg"] - degrees) < 0.5:
            return
    raise TimeoutError(f"{servo} did not arrive; see whether something blocks it")


def main() -> None:
    parser = argparse.ArgumentParser(description="Turns a servo to an angle.")
    parser.add_argument("servo")
    parser.add_argument("degrees", type=float)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=1883)
    parser.add_argument("--node", default="robot")
    args = parser.parse_args()
    try:
        node = Node(args.host, args.port, args.node)
    except OSError as error:
        sys.exit(f"no broker at {args.host}:{args.port}: {error}")
    try:
        turn(node, args.servo, args.degrees)
    except (RuntimeError, TimeoutError) as error:
        sys.exit(str(error))
    finally:
        node.close()


if __name__ == "__main__":
    main()
