#!/usr/bin/env python3
"""Points a pan-tilt head, then nods. Needs paho-mqtt 1.6 or 2.x.

python3 look.py 40 15
"""

import argparse
import json
import queue
import sys
import uuid
from typing import Any

import paho.mqtt.client as mqtt

PREFIX = "tendon/robot/"

parser = argparse.ArgumentParser(description="Points the head, then nods.")
parser.add_argument("pan", type=float)
parser.add_argument("tilt", type=float)
parser.add_argument("--port", type=int, default=1883)
args = parser.parse_args()

news: queue.Queue[dict[str, Any]] = queue.Queue()
api = getattr(mqtt, "CallbackAPIVersion", None)
client = mqtt.Client(api.VERSION2) if api else mqtt.Client()
client.on_message = lambda _client, _data, got: news.put(json.loads(got.payload))


def ask(topic: str, **request: object) -> None:
    """Waits for the answer, which a motion gives when the joints have arrived."""
    request["transaction"] = uuid.uuid4().hex
    client.publish(PREFIX + topic, json.dumps(request), qos=1)
    while True:
        # A motion reports progress, so a long silence means that the node is gone.
        reply = news.get(timeout=10)
        if reply["transaction"] == request["transaction"] and "status" in reply:
            if reply["status"] != "ok":
                sys.exit("{code}: {message}".format(**reply["error"]))
            return


try:
    client.connect("127.0.0.1", args.port)
    client.subscribe([(PREFIX + "response/+", 1), (PREFIX + "progress/+", 0)])
    client.loop_start()

    ask("set", servos={"pan": {"torque": True}, "tilt": {"torque": True}})
    ask(
        "request/move",
        servos={"pan": {"position_deg": args.pan}, "tilt": {"position_deg": args.tilt}},
    )
    print("looking")
    ask(
        "request/trajectory",
        joint_names=["tilt"],
        points=[
            {"positions_deg": [args.tilt + dip], "time_from_start_s": seconds}
            for seconds, dip in [(0.4, -10), (0.8, 0)]
        ],
    )
    print("nodded")
except (OSError, queue.Empty):
    sys.exit(f"no node answers on port {args.port}; start `tendon run` first")
