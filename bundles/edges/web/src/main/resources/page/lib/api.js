/** The node's refusal, or the lack of an answer. */
export class Failure extends Error {
  /**
   * @param {string} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @type {Set<AbortController>} */
const underWay = new Set();
const tabs = new BroadcastChannel("tendon-make-way");
tabs.onmessage = abandonAll;

function abandonAll() {
  for (const request of underWay) request.abort("stop");
}

/** Gives up the requests of every tab, in case they hold all of the browser's connections to the node. */
export function makeWay() {
  tabs.postMessage(null);
  abandonAll();
}

/**
 * @param {string} route
 * @param {object} body
 * @param {number} [patienceMs]
 * @returns {Promise<any>}
 */
export async function post(route, body, patienceMs) {
  const request = new AbortController();
  const timer = patienceMs && setTimeout(() => request.abort(), patienceMs);
  // A call with a transaction is a scan, a motion or a recording, whose answer the user wants.
  if (route !== "stop" && !("transaction" in body)) underWay.add(request);
  let response;
  let text;
  try {
    // Spelled from the origin, as fetch refuses an address that holds a login.
    response = await fetch(`${location.origin}/api/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: request.signal,
    });
    text = await response.text();
  } catch {
    throw request.signal.reason === "stop"
      ? new Failure("stopped", "a stop cut this short; check the state before trying again")
      : new Failure("no_answer", "the node did not answer; check its state before trying again");
  } finally {
    clearTimeout(timer);
    underWay.delete(request);
  }
  if (!response.ok) {
    throw new Failure("refused", text.trim());
  }
  const answer = JSON.parse(text);
  if (answer.error) {
    throw new Failure(answer.error.code, answer.error.message);
  }
  return answer.data;
}

/**
 * Runs an operation.
 * @param {string} operation
 * @param {object} [args]
 */
export function call(operation, args = {}) {
  return post(`call/${operation}`, args);
}

/** @param {unknown} thrown */
export function messageOf(thrown) {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
