// Masks of tokens, which hold a language model to a language. `../src/decoder.rs` is the other side of these calls.

import { call, encode, Handle } from "./engine.js";
import { UsageError } from "./errors.js";
import { porous } from "./gaps.js";
import { handleOf, Held } from "./held.js";

/** @typedef {import("./index.js").VocabularyOptions} VocabularyOptions */

/** The bytes of the length before each piece. */
const LENGTH_BYTES = 4;

/** @param {Iterable<Uint8Array | string>} pieces */
function packed(pieces) {
  const all = Array.from(pieces, (piece) => (typeof piece === "string" ? encode(piece) : piece));
  if (!all.every((piece) => piece instanceof Uint8Array)) throw new TypeError("a token must be a Uint8Array or a string");
  const bytes = new Uint8Array(all.reduce((sum, piece) => sum + LENGTH_BYTES + piece.length, 0));
  const lengths = new DataView(bytes.buffer);
  let at = 0;
  for (const piece of all) {
    lengths.setUint32(at, piece.length, true);
    bytes.set(piece, at + LENGTH_BYTES);
    at += LENGTH_BYTES + piece.length;
  }
  return bytes;
}

/**
 * @param {"vocabulary" | "tokenizer"} method
 * @param {Uint8Array} bytes
 * @param {VocabularyOptions | undefined} options
 * @returns {Handle}
 */
function load(method, bytes, options) {
  if (options?.end === undefined) throw new TypeError("a vocabulary needs the option `end`: the token that ends a text");
  const ends = [options.end].flat();
  const names = ends.filter((end) => typeof end === "string");
  if (names.length && method !== "tokenizer") throw new TypeError("only the tokens of a tokenizer have names; `end` must be an id");
  return call(method, [], [ends.filter((end) => typeof end !== "string"), names, options.size ?? null], { bytes });
}

/**
 * A token or a count as JSON can hold it. Tensors give them as BigInt.
 * @param {number | bigint} value
 */
const plain = (value) => (typeof value === "bigint" ? Number(value) : value);

export class Vocabulary extends Held {
  /**
   * @param {Iterable<Uint8Array | string> | Handle} pieces
   * @param {VocabularyOptions} [options]
   */
  constructor(pieces, options) {
    super(pieces instanceof Handle ? pieces : load("vocabulary", packed(pieces), options));
    const { size, ends } = call("describe", [handleOf(this)]);
    this.size = size;
    this.ends = Object.freeze(ends);
    this.maskWords = Math.ceil(size / 32);
    Object.freeze(this);
  }

  /**
   * @param {string | Uint8Array | object} tokenizer
   * @param {VocabularyOptions} options
   */
  static fromTokenizer(tokenizer, options) {
    const bytes = tokenizer instanceof Uint8Array ? tokenizer : encode(typeof tokenizer === "string" ? tokenizer : JSON.stringify(tokenizer));
    return new Vocabulary(load("tokenizer", bytes, options));
  }

  /** @param {number | bigint} token */
  piece(token) {
    return call("piece", [handleOf(this)], plain(token));
  }
}

export class Decoder extends Held {
  /**
   * @param {Handle} handle
   * @param {Vocabulary} vocabulary
   */
  constructor(handle, vocabulary) {
    super(handle);
    this.vocabulary = vocabulary;
  }

  /**
   * @param {string} method
   * @param {number | bigint} [argument]
   */
  #ask(method, argument) {
    return call(method, [handleOf(this)], argument === undefined ? null : plain(argument));
  }

  mask() {
    return new Uint32Array(this.#ask("mask").buffer);
  }

  /** @param {Uint32Array | Int32Array} row */
  fillMask(row) {
    if (!(row instanceof Uint32Array || row instanceof Int32Array)) throw new TypeError("a mask is written into a Uint32Array or an Int32Array");
    const { size, maskWords } = this.vocabulary;
    if (row.length !== maskWords) throw new UsageError(`a mask of ${size} tokens has ${maskWords} words, not ${row.length}`);
    row.set(this.mask());
  }

  /** @param {number | bigint} token */
  allows(token) {
    return this.#ask("allows", token);
  }

  mayEnd() {
    return this.#ask("may_end");
  }

  /** @param {number | bigint} token */
  push(token) {
    this.#ask("push", token);
  }

  rollback(count = 1) {
    this.#ask("rollback", count);
  }

  copy() {
    return new Decoder(this.#ask("copy"), this.vocabulary);
  }

  closing() {
    return this.#ask("closing");
  }

  get tokens() {
    return this.#ask("tokens");
  }

  get bytes() {
    return this.#ask("text");
  }

  get isFinished() {
    return this.#ask("is_finished");
  }

  get notes() {
    return this.#ask("notes");
  }
}

/**
 * The texts of `suffix`, with a gap between each two.
 * @param {import("./index.js").Porous} suffix
 */
function suffixPieces(suffix) {
  const { text, pieces = [text] } = porous(suffix);
  const texts = [""];
  for (const piece of pieces) {
    if (typeof piece === "string") texts[texts.length - 1] += piece;
    else if (piece?.rule) throw new UsageError("a gap in a suffix stands for any text, and cannot name a rule");
    else texts.push("");
  }
  return texts;
}

/**
 * The work of `Language.decoder`.
 * @param {Handle} language
 * @param {Vocabulary} vocabulary
 * @param {import("./index.js").DecoderOptions} options
 */
export function startDecoder(language, vocabulary, { prefix = "", suffix = "", maxTokens, ...unknown }) {
  if (!(vocabulary instanceof Vocabulary)) throw new TypeError("the vocabulary must be a Vocabulary");
  if (typeof prefix !== "string") throw new TypeError("the prefix must be a string");
  const [name] = Object.keys(unknown);
  if (name) throw new UsageError(`a decoder has no option \`${name}\``);
  return new Decoder(call("decoder", [language, handleOf(vocabulary)], [prefix, suffixPieces(suffix), maxTokens ?? null]), vocabulary);
}
