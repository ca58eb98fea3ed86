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

/**
 * @param {string} route
 * @param {object} body
 * @param {number} [patienceMs]
 * @returns {Promise<any>}
 */
export async function post(route, body, patienceMs) {
  let response;
  let text;
  try {
    // Spelled from the origin, as fetch refuses an address that holds a login.
    response = await fetch(`${location.origin}/api/${route}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: patienceMs ? AbortSignal.timeout(patienceMs) : null,
    });
    text = await response.text();
  } catch {
    throw new Failure("no_answer", "the node did not answer; check its state before trying again");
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
