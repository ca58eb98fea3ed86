// Commands and the stop. The node halts a wheel one second after its last goal, so the page keeps renewing that goal.
import { Failure, makeWay, messageOf, post } from "./api.js";
import { announce, node, nodeTime } from "./store.js";

const RENEW_MS = 200;
const NODE_TIMEOUT_MS = 1000;
const EXPIRY_MS = 3000;
const STOP_OVERDUE_MS = 250;
const ANSWER_MS = 10_000;

/**
 * The wheels that this page keeps turning.
 * @type {Map<string, {key: string, value: string | number, sentAt: number, renewing: boolean}>}
 */
export const jogs = new Map();

/** What went wrong with a stop or a jog, for the banner. */
export const trouble = { message: "" };

/** @type {Map<string, Promise<unknown>>} */
const queues = new Map();
let stops = 0;

/**
 * Runs one servo's commands in order. One that has waited too long, or through a stop, never runs.
 * @param {string} name
 * @param {number} expiryMs
 * @param {(send: (keys: object) => Promise<void>) => Promise<void>} work
 */
function inTurn(name, expiryMs, work) {
  const expires_at_ms = Math.round(nodeTime() + expiryMs);
  const stopsBefore = stops;
  const done = (queues.get(name) ?? Promise.resolve()).then(() => {
    if (stops !== stopsBefore) {
      throw new Failure("stopped", "a stop overtook this command");
    }
    return work((keys) => post("set", { servos: { [name]: { expires_at_ms, ...keys } } }, ANSWER_MS));
  });
  queues.set(
    name,
    done.catch(() => {}),
  );
  return done;
}

/**
 * @param {string} name
 * @param {object} keys
 */
export function command(name, keys) {
  return inTurn(name, EXPIRY_MS, (send) => send(keys));
}

/**
 * Sets a speed, current or PWM goal, and keeps it up.
 * @param {string} name
 * @param {string} key
 * @param {string | number} value
 */
export function jog(name, key, value) {
  return inTurn(name, NODE_TIMEOUT_MS, async (send) => {
    const sentAt = performance.now();
    const stopsBefore = stops;
    await send({ [key]: value });
    if (Number(value) === 0 || stops !== stopsBefore) {
      jogs.delete(name);
    } else {
      jogs.set(name, { key, value, sentAt, renewing: false });
    }
    announce("status");
  });
}

/** @param {string} name */
export function halt(name) {
  const running = jogs.get(name);
  jogs.delete(name);
  if (running) {
    // Should it fail, the timeout does the same.
    jog(name, running.key, 0).catch(() => {});
  }
}

export async function stop() {
  stops++;
  jogs.clear();
  const overdue = setTimeout(makeWay, STOP_OVERDUE_MS);
  try {
    const { warning } = await post("stop", {}, 5000);
    report(warning ? `Everything has stopped, but ${warning}` : "");
  } catch (thrown) {
    const unheard = thrown instanceof Failure && thrown.code === "no_answer";
    report(unheard ? "The stop may not have reached the node. Cut the power if anything moves." : messageOf(thrown));
  }
  clearTimeout(overdue);
}

/** @param {string} message */
export function report(message) {
  trouble.message = message;
  announce("status");
}

/** @param {string} name */
async function renew(name) {
  const running = jogs.get(name);
  if (!running || running.renewing) {
    return;
  }
  running.renewing = true;
  try {
    await inTurn(name, NODE_TIMEOUT_MS, async (send) => {
      if (jogs.get(name) !== running) {
        return;
      }
      // Once the node has halted the wheel, only the user may start it again.
      const leftMs = running.sentAt + NODE_TIMEOUT_MS - performance.now();
      if (leftMs <= 0) {
        throw new Failure("expired", "the node was out of reach for a moment");
      }
      running.sentAt = performance.now();
      await send({ [running.key]: running.value, expires_at_ms: Math.round(nodeTime() + leftMs) });
    });
  } catch (thrown) {
    jogs.delete(name);
    if (!(thrown instanceof Failure && ["stopped", "torque_off"].includes(thrown.code))) {
      report(`This page no longer drives ${name}: ${messageOf(thrown)}`);
    }
  }
  running.renewing = false;
}

export function keepJogging() {
  const haltAll = () => [...jogs.keys()].forEach(halt);
  setInterval(() => (document.hidden || !node.connected ? haltAll() : [...jogs.keys()].forEach(renew)), RENEW_MS);
  document.addEventListener("visibilitychange", () => document.hidden && haltAll());
}
