// Languages, and the objects that their questions return.

import { builtin, names, preload } from "./builtins.js";
import { startDecoder } from "./decoder.js";
import { call, encode } from "./engine.js";
import { gap, lengthOf, porous } from "./gaps.js";
import { handleOf, Held } from "./held.js";
import { schemaText } from "./json.js";

/** @typedef {import("./index.js").Options} Options */
/** @typedef {import("./index.js").Porous} Porous */
/** @typedef {import("./index.js").Task} Task */
/** @typedef {import("./engine.js").Callbacks} Callbacks */
/** @typedef {import("./engine.js").Handle} Handle */

/**
 * The options that JSON can hold, in the module's names, and the functions.
 * @param {Options} options
 */
function split({ filter, ranker, timeout, ...rest }) {
  const named = Object.entries(rest).map(([name, value]) => [name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), value]);
  const settings = { ...Object.fromEntries(named), timeout: timeout === undefined ? null : timeout / 1000 };
  /** @type {Callbacks} */
  const callbacks = { filter: filter && ((text) => (filter(text) ? 1 : 0)), ranker };
  return { settings, callbacks };
}

/**
 * A reply with the lists and the flag that the module leaves out when they are empty.
 * @param {any} reply
 */
function whole(reply) {
  const errors = (reply.errors ?? []).map((/** @type {object} */ error) => ({ expectedSummary: [], related: [], ...error }));
  return { notes: [], stopped: false, ...reply, errors };
}

/** @param {string} viability */
function verdict(viability) {
  return viability === "unknown" ? undefined : viability === "viable";
}

/** @param {any[]} nodes each after its parent */
function trees(nodes) {
  /** @type {object[]} */
  const roots = [];
  const built = nodes.map(({ label, start, end, isToken }) => ({ label, start, end, isToken, children: /** @type {object[]} */ ([]) }));
  nodes.forEach(({ parent }, index) => (parent === null ? roots : built[parent].children).push(built[index]));
  return roots;
}

export class Model extends Held {
  /** @param {Uint8Array} bytes */
  static fromBytes(bytes) {
    return new Model(call("model", [], null, { bytes }));
  }

  toBytes() {
    return call("bytes", [handleOf(this)]);
  }
}

export class Results extends Held {
  #callbacks;

  /**
   * @param {Handle} handle
   * @param {Callbacks} callbacks
   */
  constructor(handle, callbacks) {
    super(handle);
    this.#callbacks = callbacks;
  }

  [Symbol.iterator]() {
    return this;
  }

  next() {
    const value = call("next", [handleOf(this)], null, { callbacks: this.#callbacks });
    return value ? { done: false, value } : { done: true, value: undefined };
  }

  finish() {
    return whole(call("finish", [handleOf(this)], null, { callbacks: this.#callbacks }));
  }
}

export class Document extends Held {
  #options;

  /**
   * @param {Handle} handle
   * @param {Options} options
   */
  constructor(handle, options) {
    super(handle);
    this.#options = split(options);
  }

  /** @param {string} method */
  #ask(method, more = {}) {
    return call(method, [handleOf(this)], { options: this.#options.settings, ...more }, this.#options);
  }

  get text() {
    return this.#ask("text");
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {string} text
   */
  edit(start, end, text) {
    call("edit", [handleOf(this)], { start, end, text });
  }

  status() {
    return this.#ask("status");
  }

  check() {
    return whole(this.#ask("check"));
  }

  complete() {
    return whole(this.#ask("complete"));
  }

  viable() {
    return verdict(this.#ask("viable"));
  }

  next(at = this.text.length) {
    return { notes: [], stopped: false, ...this.#ask("next", { start: at }) };
  }

  repair() {
    return whole(this.#ask("repair"));
  }
}

export class Language extends Held {
  /** @type {string | undefined} */
  #builtinName;

  /** @param {string} name */
  static builtin(name) {
    const language = new Language(builtin(name));
    language.#builtinName = name;
    return language;
  }

  /** @param {string} name */
  static async loadBuiltin(name) {
    await preload(name);
    return Language.builtin(name);
  }

  static builtinNames() {
    return [...names];
  }

  /**
   * @param {string} fileName
   * @param {string} text
   */
  static fromSource(fileName, text) {
    return new Language(call("from_source", [], [fileName, text]));
  }

  /**
   * @param {string} fileName
   * @param {Record<string, string | Uint8Array>} files
   */
  static fromFiles(fileName, files) {
    const contents = Object.values(files).map((file) => (typeof file === "string" ? encode(file) : file));
    const bytes = new Uint8Array(contents.reduce((sum, file) => sum + file.length, 0));
    let at = 0;
    for (const file of contents) {
      bytes.set(file, at);
      at += file.length;
    }
    const lengths = Object.keys(files).map((name, index) => [name, contents[index].length]);
    return new Language(call("from_files", [], [fileName, lengths], { bytes }));
  }

  /** @param {string} text */
  static fromCfg(text) {
    return Language.fromSource("grammar.cfg", text);
  }

  get #about() {
    return call("describe", [handleOf(this)]);
  }

  get name() {
    return this.#builtinName ?? this.#about.name;
  }

  get source() {
    return this.#about.source;
  }

  get hasLexer() {
    return this.#about.hasLexer;
  }

  get samples() {
    return this.#about.samples;
  }

  /** A built-in language is shared, so it stays. */
  free() {
    if (!this.#builtinName) super.free();
  }

  /**
   * @param {string} method
   * @param {unknown} value
   * @param {object[]} others
   */
  #derive(method, value, ...others) {
    return new Language(call(method, [this, ...others].map(handleOf), value));
  }

  /** @param {Language} other */
  and(other) {
    return this.#derive("and", null, other);
  }

  /** @param {Language} other */
  or(other) {
    return this.#derive("or", null, other);
  }

  not() {
    return this.#derive("not", null);
  }

  /** @param {string} rule */
  withStart(rule) {
    return this.#derive("with_start", rule);
  }

  /** @param {string} grammar */
  withSource(grammar) {
    return this.#derive("with_source", grammar);
  }

  /** @param {unknown} schema */
  withSchema(schema) {
    return this.#derive("with_schema", schemaText(schema));
  }

  /** @param {Model} model */
  withModel(model) {
    return this.#derive("with_model", null, model);
  }

  /** @param {string} name */
  locale(name) {
    return this.#derive("locale", name);
  }

  lint() {
    return call("lint", [handleOf(this)]);
  }

  /**
   * @param {string} method
   * @param {string} text
   * @param {Options} options
   */
  #ask(method, text, options = {}, more = {}) {
    if (typeof text !== "string") throw new TypeError("the text must be a string");
    return this.#askPorous(method, text, options, more);
  }

  /**
   * @param {string} method
   * @param {Porous} text
   * @param {Options} options
   */
  #askPorous(method, text, options = {}, more = {}) {
    const { settings, callbacks } = split(options);
    return call(method, [handleOf(this)], { ...porous(text), options: settings, ...more }, { callbacks });
  }

  /** @param {string} text */
  isValid(text) {
    return this.#ask("is_valid", text);
  }

  /** @param {string} text */
  check(text, options = {}) {
    return whole(this.#ask("check", text, options));
  }

  /** @param {string} text */
  parse(text, options = {}) {
    const parse = whole(this.#ask("parse", text, options));
    return { ...parse, trees: trees(parse.trees), fragments: trees(parse.fragments) };
  }

  /** @param {Porous} text */
  complete(text, options = {}) {
    return whole(this.#askPorous("complete", text, options));
  }

  /** @param {Porous} text */
  viable(text, options = {}) {
    return verdict(this.#askPorous("viable", text, options));
  }

  /** @param {string} text */
  repair(text, options = {}) {
    return whole(this.#ask("repair", text, options));
  }

  /** @param {Porous} text */
  completions(text, options = {}) {
    return new Results(this.#askPorous("results", text, options, { task: "complete" }), split(options).callbacks);
  }

  /** @param {string} text */
  repairs(text, options = {}) {
    return new Results(this.#ask("results", text, options, { task: "repair" }), split(options).callbacks);
  }

  /** @param {Porous} text */
  next(text, at = lengthOf(text), options = {}) {
    return { notes: [], stopped: false, ...this.#askPorous("next", text, options, { start: at }) };
  }

  /**
   * @param {Porous} text
   * @param {Options & { task?: Task }} options
   */
  count(text, { task, ...options } = {}) {
    const { hex, ...kind } = this.#askPorous("count", text, options, { task });
    return { value: BigInt(`0x${hex}`), ...kind };
  }

  /**
   * @param {Porous} text
   * @param {Options & { task?: Task }} options
   */
  sample(text = [gap()], { task, ...options } = {}) {
    return whole(this.#askPorous("sample", text, options, { task }));
  }

  /**
   * @param {string} text
   * @param {Options & { task?: Task }} options
   */
  dimacs(text, { task, ...options } = {}) {
    return this.#ask("dimacs", text, options, { task });
  }

  /**
   * @param {string} text
   * @param {Options & { task?: Task }} options
   */
  passes(text, { task, ...options } = {}) {
    return this.#ask("passes", text, options, { task });
  }

  /** @param {string} text */
  document(text, options = {}) {
    return new Document(this.#ask("document", text, options), options);
  }

  /** @param {import("./index.js").Course} course */
  train({ valid = [], pairs = [], slips, seed = 0 }) {
    return new Model(call("train", [handleOf(this)], { valid, pairs, slips, seed }));
  }

  /**
   * @param {import("./decoder.js").Vocabulary} vocabulary
   * @param {import("./index.js").DecoderOptions} options
   */
  decoder(vocabulary, options = {}) {
    return startDecoder(handleOf(this), vocabulary, options);
  }
}
