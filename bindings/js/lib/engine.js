// The WebAssembly module, and the one way into it. `../src/lib.rs` is the other side of this interface.

import { wasm } from "../dist/files.js";
import { errorFor, SpackleError } from "./errors.js";
import { compile } from "./platform.js";

const [BYTES, FAULT] = [-1, -2];
/** What `read_json` returns, unless the text needs more than that. */
const [VALID, MENDED] = [1, 2];
/** The most bytes that one unit of UTF-16 takes in UTF-8. */
const BYTES_PER_UNIT = 3;
const NO_BYTES = new Uint8Array();

const compiled = await compile(wasm);
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** @typedef {(argument: any) => number} Callback */
/** @typedef {{ filter?: Callback, ranker?: Callback }} Callbacks */
/** @typedef {{ memory: WebAssembly.Memory, reserve(length: number): number, call(head: number, rest: number): number, read_json(length: number, least: number, strict: number): number, release(handle: number): void }} Exports */

/** The module uses these numbers for the two functions of the call that is running. */
const FUNCTIONS = /** @type {const} */ (["filter", "ranker"]);

/** One instance of the module. After a trap its memory cannot be trusted, so it is then replaced. */
class Engine {
  isBroken = false;
  reply = NO_BYTES;
  /**
   * The calls under way. There are several when a callback makes one.
   * @type {{ callbacks: Callbacks, thrown: unknown[] }[]}
   */
  running = [];

  /** @type {Exports} */
  exports = /** @type {any} */ (null);

  imports() {
    const read = (/** @type {number} */ start, /** @type {number} */ length) =>
      new Uint8Array(this.exports.memory.buffer, start >>> 0, length >>> 0);
    const host = {
      milliseconds: () => performance.now(),
      random: Math.random,
      reply: (/** @type {number} */ start, /** @type {number} */ length) => void (this.reply = read(start, length).slice()),
      call_back: (/** @type {number} */ index, /** @type {number} */ start, /** @type {number} */ length) => {
        const { callbacks, thrown } = this.running[this.running.length - 1];
        try {
          const value = callbacks[FUNCTIONS[index]]?.(parse(decoder.decode(read(start, length))));
          if (typeof value !== "number" || Number.isNaN(value)) throw new TypeError("a ranker must return a number");
          return value;
        } catch (error) {
          thrown.push(error);
          return NaN;
        }
      },
    };
    return { host };
  }

  /** @param {WebAssembly.Instance} instance made with these imports */
  start(instance) {
    this.exports = /** @type {any} */ (instance.exports);
  }

  /**
   * @param {Uint8Array[]} parts the head, the arguments and the bytes
   * @param {Callbacks} callbacks
   */
  call(parts, callbacks) {
    /** @type {unknown[]} */
    const thrown = [];
    this.running.push({ callbacks, thrown });
    let kind;
    try {
      let at = this.exports.reserve(parts.reduce((sum, part) => sum + part.length, 0)) >>> 0;
      for (const part of parts) {
        new Uint8Array(this.exports.memory.buffer).set(part, at);
        at += part.length;
      }
      kind = this.exports.call(parts[0].length, parts[1].length);
    } catch (cause) {
      this.isBroken = true;
      throw new SpackleError("spackle ran out of memory or stack, or met an internal error", { cause });
    } finally {
      this.running.pop();
    }
    if (thrown.length && kind > 0) this.release(kind);
    if (thrown.length) throw thrown[0];
    return kind;
  }

  /** @param {number} id */
  release(id) {
    if (!this.isBroken) this.exports.release(id);
  }
}

let engine = new Engine();
engine.start(await WebAssembly.instantiate(compiled, engine.imports()));

/** @type {FinalizationRegistry<{ engine: Engine, id: number }>} */
const collected = new FinalizationRegistry((held) => held.engine.release(held.id));

/** An object in the module's memory. */
export class Handle {
  /** @param {number} id */
  constructor(id) {
    this.id = id;
    this.engine = engine;
    this.isFreed = false;
    collected.register(this, { engine, id });
  }

  get isUsable() {
    return !this.isFreed && !this.engine.isBroken;
  }

  free() {
    this.isFreed = true;
    this.engine.release(this.id);
  }
}

/**
 * JSON from the module, with its names in camel case.
 * @param {string} json
 */
function parse(json) {
  return JSON.parse(json, (_, value) => {
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key.replace(/_(.)/g, (__, letter) => letter.toUpperCase()), inner]));
  });
}

/**
 * The reply to `method`: a handle, bytes, or what its JSON stands for.
 * @param {string} method
 * @param {Handle[]} handles
 * @param {unknown} values the other arguments
 * @param {{ bytes?: Uint8Array, callbacks?: Callbacks }} more
 * @returns {any}
 */
export function call(method, handles = [], values = null, { bytes = NO_BYTES, callbacks = {} } = {}) {
  if (handles.some((handle) => handle.engine.isBroken)) throw new SpackleError("this object was lost in an earlier failure; make it again");
  if (engine.isBroken) {
    const fresh = new Engine();
    fresh.start(new WebAssembly.Instance(compiled, fresh.imports()));
    engine = fresh;
  }
  const functions = FUNCTIONS.map((name, index) => (callbacks[name] ? index : null));
  const texts = [[method, handles.map((handle) => handle.id), ...functions], values].map((part) => JSON.stringify(part));
  const kind = engine.call([...texts.map((text) => encoder.encode(text)), bytes], callbacks);
  if (kind > 0) return new Handle(kind);
  if (kind === BYTES) return engine.reply;
  const reply = parse(decoder.decode(engine.reply));
  if (kind === FAULT) throw errorFor(reply);
  return reply;
}

/**
 * The repair of a JSON text, unless it needs more than the one-pass reader.
 * @param {string} text without half of a surrogate pair
 * @param {number} least confidence
 * @param {boolean} strict
 */
export function readJson(text, least, strict) {
  if (engine.isBroken) return undefined;
  const { exports } = engine;
  let kind;
  try {
    const room = BYTES_PER_UNIT * text.length;
    const at = exports.reserve(room) >>> 0;
    const { written } = encoder.encodeInto(text, new Uint8Array(exports.memory.buffer, at, room));
    kind = exports.read_json(written, least, Number(strict));
  } catch {
    // The usual way has the words for this.
    engine.isBroken = true;
  }
  if (kind === MENDED) return decoder.decode(engine.reply);
  return kind === VALID ? text : undefined;
}

/** @param {string} text */
export const encode = (text) => encoder.encode(text);

/** @param {Uint8Array} bytes */
export const decode = (bytes) => decoder.decode(bytes);
