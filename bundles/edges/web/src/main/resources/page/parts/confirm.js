import { button, div, h2, p, useLayoutEffect, useRef } from "../lib/dom.js";
import { announce } from "../lib/store.js";

/** @type {?{title: string, text: string, verb: string, answer: (agreed: boolean) => void}} */
let question = null;

/**
 * Asks before a risky step. It is no modal dialog, since that would put the stop button out of reach.
 * @param {string} title
 * @param {string} text
 * @param {string} verb
 * @returns {Promise<boolean>}
 */
export function confirmed(title, text, verb) {
  const opener = document.activeElement;
  return new Promise((resolve) => {
    /** @param {boolean} agreed */
    function answer(agreed) {
      question = null;
      announce("status");
      resolve(agreed);
      setTimeout(() => opener instanceof HTMLElement && opener.focus(), 50);
    }
    question = { title, text, verb, answer };
    announce("status");
  });
}

export function isAsking() {
  return question !== null;
}

export function Confirmation() {
  const cancel = useRef(/** @type {?HTMLButtonElement} */ (null));
  useLayoutEffect(() => cancel.current?.focus(), [question]);
  if (!question) {
    return null;
  }
  const { title, text, verb, answer } = question;
  return div(
    { class: "veil", onKeyDown: (event) => event.key === "Escape" && answer(false) },
    div(
      { class: "card", role: "alertdialog", "aria-labelledby": "question", "aria-describedby": "consequence" },
      h2({ id: "question" }, title),
      p({ id: "consequence" }, text),
      div(
        "row end",
        button({ type: "button", ref: cancel, onClick: () => answer(false) }, "Cancel"),
        button({ type: "button", class: "primary", onClick: () => answer(true) }, verb),
      ),
    ),
  );
}
