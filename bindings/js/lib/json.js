// JSON as programs and language models write it.

import { builtin, preload } from "./builtins.js";
import { call, decode, encode } from "./engine.js";
import { RepairError } from "./errors.js";

/** @typedef {import("./index.js").JsonOptions} JsonOptions */

const KEPT_SCHEMAS = 32;

/**
 * The languages of the latest schemas, the oldest first.
 * @type {Map<string, import("./engine.js").Handle>}
 */
const schemas = new Map();

await preload("json");

/** @param {unknown} schema */
export const schemaText = (schema) => (typeof schema === "string" ? schema : JSON.stringify(schema));

/** @param {unknown} schema */
function language(schema) {
  if (schema === undefined || schema === null) return builtin("json");
  const text = schemaText(schema);
  const known = schemas.get(text);
  const handle = known?.isUsable ? known : call("with_schema", [builtin("json")], text);
  schemas.delete(text);
  schemas.set(text, handle);
  for (const [oldest, dropped] of schemas) {
    if (schemas.size <= KEPT_SCHEMAS) break;
    schemas.delete(oldest);
    dropped.free();
  }
  return handle;
}

/**
 * UTF-8, in which half of a surrogate pair has a form only as an escape.
 * @param {string} text
 */
function bytesOf(text) {
  if (typeof text !== "string") throw new TypeError("the JSON text must be a string");
  return encode(text.replace(/\p{Surrogate}/gu, (half) => `\\u${half.charCodeAt(0).toString(16)}`));
}

/**
 * @param {string} text
 * @param {JsonOptions} options
 * @returns {string}
 */
export function repairJson(text, { schema, minConfidence = 0, timeout } = {}) {
  const seconds = timeout === undefined ? null : timeout / 1000;
  const best = call("best_json", [language(schema)], [minConfidence, seconds], { bytes: bytesOf(text) });
  if (typeof best === "string") throw new RepairError(best);
  return decode(best);
}

/**
 * @param {string} text
 * @param {JsonOptions} options
 */
export function parseJson(text, options = {}) {
  if (typeof text === "string" && options.schema === undefined) {
    try {
      return JSON.parse(text);
    } catch {
      // It needs a repair.
    }
  }
  return JSON.parse(repairJson(text, options));
}

export class JsonStream {
  #handle = call("stream");
  /** The first half of a surrogate pair whose second has not come. */
  #half = "";

  /** @param {string | Uint8Array} chunk */
  push(chunk) {
    if (chunk instanceof Uint8Array) return void call("push", [this.#handle], null, { bytes: chunk });
    if (typeof chunk !== "string") throw new TypeError("a chunk must be a string or a Uint8Array");
    const text = this.#half + chunk;
    this.#half = /[\ud800-\udbff]$/.test(text) ? text.slice(-1) : "";
    call("push", [this.#handle], null, { bytes: bytesOf(text.slice(0, text.length - this.#half.length)) });
  }

  get value() {
    const text = call("value", [this.#handle]);
    return text === null ? undefined : JSON.parse(text);
  }

  get text() {
    return call("text", [this.#handle]) + this.#half;
  }

  get isComplete() {
    return call("is_complete", [this.#handle]);
  }

  get stalledAt() {
    return call("stalled_at", [this.#handle]) ?? undefined;
  }

  /** @param {JsonOptions} options */
  finish(options = {}) {
    return parseJson(this.text, options);
  }

  free() {
    this.#handle.free();
  }
}
