// JSON as programs and language models write it.

import { builtin, preload } from "./builtins.js";
import { call, decode, encode, readJson } from "./engine.js";
import { LimitError, RepairError, UsageError } from "./errors.js";

/** @typedef {import("./index.js").JsonOptions} JsonOptions */
/** @typedef {import("./index.js").JsonChange} JsonChange */

const KEPT_SCHEMAS = 32;

/**
 * The languages of the latest schemas, the oldest first.
 * @type {Map<string, import("./engine.js").Handle>}
 */
const schemas = new Map();

await preload("json");

/**
 * The text of a JSON Schema. An object of zod or a like library is asked for its own.
 * @param {any} schema
 * @returns {string}
 */
export function schemaText(schema) {
  if (typeof schema === "string") return schema;
  const standard = schema?.["~standard"];
  if (standard?.jsonSchema?.input) return JSON.stringify(standard.jsonSchema.input({ target: "draft-2020-12" }));
  if (standard || schema?._def || schema?._zod) {
    throw new UsageError("this is an object of a validation library, and no JSON Schema; convert it first, as zod's `z.toJSONSchema` does");
  }
  return JSON.stringify(schema);
}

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
 * `text` with each half of a surrogate pair escaped, since only so does it have a form in UTF-8.
 * @param {string} text
 */
function wellFormed(text) {
  if (typeof text !== "string") throw new TypeError("the JSON text must be a string");
  return text.replace(/\p{Surrogate}/gu, (half) => `\\u${half.charCodeAt(0).toString(16)}`);
}

/**
 * @param {string} text
 * @param {JsonOptions} options
 * @returns {string}
 */
export function repairJson(text, { schema, minConfidence = 0, timeout, strict = false, placeholders = false } = {}) {
  const typed = wellFormed(text);
  const hasSchema = schema !== undefined && schema !== null;
  const isPlain = !hasSchema && typeof minConfidence === "number" && (timeout === undefined || timeout > 0);
  const read = isPlain ? readJson(typed, minConfidence, Boolean(strict)) : undefined;
  if (read !== undefined) return read;
  const demands = {
    min_confidence: minConfidence,
    timeout: timeout === undefined ? null : timeout / 1000,
    strict: Boolean(strict),
    placeholders: Boolean(placeholders) || !hasSchema,
  };
  const best = call("best_json", [language(schema)], demands, { bytes: encode(typed) });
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
  #handle;
  #schema;
  /** The first half of a surrogate pair whose second has not come. */
  #half = "";
  /** @type {any[]} */
  #documents = [];
  /** @type {JsonChange[]} */
  #changes = [];
  /** @type {JsonChange[]} */
  #violations = [];

  /** @param {Pick<JsonOptions, "schema">} options */
  constructor({ schema } = {}) {
    this.#schema = schema ?? undefined;
    this.#handle = call("stream", [], this.#schema === undefined ? null : schemaText(schema));
  }

  /** @param {string | Uint8Array} chunk */
  push(chunk) {
    const bytes = chunk instanceof Uint8Array ? chunk : this.#bytesOf(chunk);
    try {
      this.#apply(call("push", [this.#handle], null, { bytes }));
    } catch (error) {
      if (error instanceof LimitError) this.#apply(call("changes", [this.#handle]));
      throw error;
    }
  }

  /** @param {string} chunk */
  #bytesOf(chunk) {
    if (typeof chunk !== "string") throw new TypeError("a chunk must be a string or a Uint8Array");
    const text = this.#half + chunk;
    this.#half = /[\ud800-\udbff]$/.test(text) ? text.slice(-1) : "";
    return encode(wellFormed(text.slice(0, text.length - this.#half.length)));
  }

  /** @param {Uint8Array} reply */
  #apply(reply) {
    /** @type {[number, JsonChange["path"], JsonChange["kind"], any][]} */
    const changes = JSON.parse(decode(reply));
    this.#changes = changes.map(([document, path, kind, value]) => ({ document, path, kind, value }));
    for (const change of this.#changes) {
      /** @type {[any, string | number]} */
      let [holder, place] = [this.#documents, change.document];
      for (const step of change.path) [holder, place] = [holder[place], step];
      if (change.kind === "violation") this.#violations.push(change);
      else if (change.kind === "append") holder[place] += change.value;
      else if (change.kind === "set") {
        const value = typeof change.value === "object" ? JSON.parse(JSON.stringify(change.value)) : change.value;
        // To assign to this key would change the prototype.
        if (place === "__proto__") Object.defineProperty(holder, place, { value, writable: true, enumerable: true, configurable: true });
        else holder[place] = value;
      }
    }
  }

  get value() {
    return this.#documents[0];
  }

  snapshot() {
    const text = call("value", [this.#handle]);
    return text === null ? undefined : JSON.parse(text);
  }

  get documents() {
    return this.#documents;
  }

  get changes() {
    return this.#changes;
  }

  get violations() {
    return this.#violations;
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
    const schema = options.schema ?? this.#schema;
    if (schema === undefined || schema === options.schema || this.#documents.length < 2) return parseJson(this.text, { ...options, schema });
    return parseJson(this.text, options).map((/** @type {unknown} */ one) => parseJson(JSON.stringify(one), { ...options, schema }));
  }

  free() {
    this.#handle.free();
  }
}
