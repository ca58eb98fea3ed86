/** @import { Update } from "../types.js" */

export const PATIENCE_MS = 2500;
const RETRY_MS = 500;

/**
 * Follows the node for good. A stream that ends, goes silent or falls behind is replaced.
 * @param {(update: ?Update) => void} deliver gets null when the stream is lost
 */
export function follow(deliver) {
  const source = new EventSource("/api/live");
  let leastDelay = Infinity;
  let watchdog = setTimeout(giveUp, 2 * PATIENCE_MS);

  function giveUp() {
    clearTimeout(watchdog);
    source.close();
    deliver(null);
    setTimeout(follow, RETRY_MS, deliver);
  }

  source.onerror = giveUp;
  source.onmessage = (event) => {
    /** @type {Update} */
    const update = JSON.parse(event.data);
    // The two clocks differ, so only a growing delay means anything.
    const delay = performance.now() - update.time_ms;
    leastDelay = Math.min(leastDelay, delay);
    if (delay - leastDelay > PATIENCE_MS) {
      giveUp();
      return;
    }
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, PATIENCE_MS);
    deliver(update);
  };
}
