#!/usr/bin/env python3
"""Has one arm copy another that you guide by hand. Needs paho-mqtt 1.6 or 2.x.

The follower first moves gently to the leader's pose. It holds its last goal while
the leader is silent or beyond the follower's limits, and after Ctrl-C.
"""

import argparse
import json
import sys
import uuid
from typing import Any

import paho.mqtt.client as mqtt

JOINTS = ["shoulder", "elbow"]
# A goal that a slow network delivers later than this is refused.
FRESH_MS = 500


class Follower:
    """Goes from torque on, through the approach, to following."""

    def __init__(self, port: int) -> None:
        self.step = "torque"
        self.transaction = uuid.uuid4().hex
        if hasattr(mqtt, "CallbackAPIVersion"):
            self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        else:
            self.client = mqtt.Client()
        self.client.on_message = self.on_message
        self.client.connect("127.0.0.1", port)
        for topic in ["bus/main/frame", "response/set", "response/move"]:
            self.client.subscribe(f"tendon/robot/{topic}")
        torque = {f"follower_{joint}": {"torque": True} for joint in JOINTS}
        self.send("set", servos=torque, transaction=self.transaction)

    def send(self, topic: str, **body: object) -> None:
        self.client.publish(f"tendon/robot/{topic}", json.dumps(body))

    def on_message(self, _client: object, _data: object, message: Any) -> None:
        body = json.loads(message.payload)
        if message.topic.endswith("/frame"):
            self.on_frame(body["servos"], body["time_ms"])
        elif body["status"] != "ok":
            self.on_error(body["error"], body["transaction"] == self.transaction)
        elif body["transaction"] == self.transaction:
            self.step = "ready" if self.step == "torque" else "following"
            print(self.step, flush=True)

    def on_error(self, error: dict[str, str], fatal: bool) -> None:
        print(f"{error['code']}: {error['message']}", file=sys.stderr)
        # After a stop the leader may be anywhere, so start again with an approach.
        if fatal or error["code"] in ("stopped", "torque_off"):
            sys.exit(1)

    def on_frame(self, states: dict[str, Any], time_ms: int) -> None:
        if any(f"leader_{joint}" not in states for joint in JOINTS):
            return
        pose = {
            f"follower_{j}": {"position_deg": states[f"leader_{j}"]["position_deg"]}
            for j in JOINTS
        }
        if self.step == "ready":
            self.step = "approaching"
            self.send("request/move", servos=pose, transaction=self.transaction)
        elif self.step == "following":
            for goal in pose.values():
                goal["expires_at_ms"] = time_ms + FRESH_MS
            self.send("set", servos=pose)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Has the follower copy the leader.")
    parser.add_argument("--port", type=int, default=1883)
    try:
        Follower(parser.parse_args().port).client.loop_forever()
    except OSError as error:
        sys.exit(f"no broker ({error}); start `tendon run` first")
    except KeyboardInterrupt:
        pass
