/** @import { State, Status, Update } from "../types.js" */
import { useEffect, useState } from "./dom.js";
import { follow, PATIENCE_MS } from "./feed.js";
import { record } from "./history.js";

const STALE_MS = 1500;

/** The node as last heard of. */
export const node = {
  /** @type {?Status} */
  status: null,
  connected: false,
  timeMs: 0,
  heardAt: 0,
  /** @type {Map<string, State>} */
  readings: new Map(),
};

const changes = new EventTarget();

/** @param {"status" | "readings"} topic */
export function announce(topic) {
  changes.dispatchEvent(new Event(topic));
}

/**
 * Draws the component again at each new status (4 a second) or each batch of readings (12 a second).
 * @param {"status" | "readings"} topic
 */
export function useUpdates(topic) {
  const [, setCount] = useState(0);
  useEffect(() => {
    const redraw = () => document.hidden || setCount((count) => count + 1);
    changes.addEventListener(topic, redraw);
    return () => changes.removeEventListener(topic, redraw);
  }, [topic]);
}

/** The time on the node's clock. */
export function nodeTime() {
  return node.timeMs + performance.now() - node.heardAt;
}

/** @param {?State | undefined} state */
export function isFresh(state) {
  return node.connected && !!state && node.timeMs - state.time_ms < STALE_MS;
}

export function connect() {
  if (typeof SharedWorker === "undefined") {
    follow(receive);
  } else {
    new BroadcastChannel("tendon-live").onmessage = (event) => receive(event.data);
    new SharedWorker("/lib/feed-worker.js", { type: "module" }).onerror = () => follow(receive);
  }
  // The worker itself may die.
  setInterval(() => performance.now() - node.heardAt > PATIENCE_MS && receive(null), 1000);
}

/** @param {?Update} update */
function receive(update) {
  if (!update) {
    node.connected = false;
    announce("status");
    return;
  }
  node.timeMs = update.time_ms;
  node.heardAt = performance.now();
  for (const frame of update.frames) {
    for (const [name, state] of Object.entries(frame.servos)) {
      node.readings.set(name, state);
      record(name, state);
    }
  }
  if (update.status) {
    node.status = update.status;
    node.connected = true;
    announce("status");
  }
  announce("readings");
}
