// Texts with gaps.

/** @typedef {import("./index.js").Porous} Porous */

class Gap {
  /** @param {string | undefined} rule */
  constructor(rule) {
    this.rule = rule;
    Object.freeze(this);
  }
}

/** @param {string} [rule] */
export function gap(rule) {
  if (rule !== undefined && typeof rule !== "string") throw new TypeError("the rule of a gap must be a string");
  return new Gap(rule);
}

/** @param {unknown} piece */
function described(piece) {
  if (typeof piece === "string") return piece;
  if (piece instanceof Gap) return { rule: piece.rule ?? null };
  throw new TypeError("a piece must be a string, or come from `gap()`");
}

/**
 * How the module takes `text`.
 * @param {Porous} text
 */
export function porous(text) {
  if (typeof text === "string") return { text };
  if (!Array.isArray(text)) throw new TypeError("the text must be a string or an array of pieces");
  return { pieces: Array.from(text, described) };
}

/**
 * The offset of the end of `text`.
 * @param {Porous} text
 */
export function lengthOf(text) {
  return Array.isArray(text) ? text.filter((piece) => typeof piece === "string").join("").length : text.length;
}
