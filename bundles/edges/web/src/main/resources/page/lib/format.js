/**
 * A dash stands for what is not known.
 * @param {?number | undefined} value
 * @param {number} digits
 * @param {string} [unit]
 */
export function amount(value, digits, unit = "") {
  if (value == null || Number.isNaN(value)) {
    return "–";
  }
  const number = value.toFixed(digits).replace(/^-(?=[0.]+$)/, "");
  return unit === "" || unit === "°" ? number + unit : `${number} ${unit}`;
}

/** @param {?number | undefined} value */
export function count(value) {
  return value == null ? "–" : value.toLocaleString("en-US");
}

/** @param {string} text */
export function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} key such as `extended_position` */
export function words(key) {
  return capitalized(key.replaceAll("_", " ")).replace(/\b(pwm|led|id)\b/gi, (short) => short.toUpperCase());
}

/** @param {number} timeMs */
export function clock(timeMs) {
  return new Date(timeMs).toTimeString().slice(0, 8);
}
