// A text area over a coloured copy of its text, so that typing, selection and undo are the browser's own.

import { find, html, slicer } from "./dom.js";

/** A span of UTF-16 units, with its class. @typedef {Span & { kind: string }} Mark */

export class Editor {
  /** @type {Mark[]} */
  #remarks = [];
  #colours;
  /** Whether the last key was Escape, after which Tab leaves the editor. */
  #isLeaving = false;

  /**
   * @param {string} id
   * @param {(text: string) => Mark[]} colours
   */
  constructor(id, colours) {
    this.area = find(id, HTMLTextAreaElement);
    this.#colours = colours;
    this.area.addEventListener("input", () => this.underline([], ""));
    this.area.addEventListener("keydown", (event) => this.#press(event));
  }

  /**
   * Tab indents, and with Shift takes an indentation away.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const indents = event.key === "Tab" && !this.#isLeaving && !event.ctrlKey && !event.altKey && !event.metaKey;
    if (event.key !== "Shift") this.#isLeaving = event.key === "Escape";
    if (!indents) return;
    event.preventDefault();
    const { selectionStart: start, selectionEnd: end, value } = this.area;
    const unit = /^\t/m.test(value) ? "\t" : "    ";
    if (start === end && !event.shiftKey) return this.#type(unit);
    const first = start && value.lastIndexOf("\n", start - 1) + 1;
    const last = Math.max(end, first + value.slice(first).search(/[^ \t]|$/));
    const old = value.slice(first, last);
    const lines = event.shiftKey ? old.replace(/^(\t| {1,4})/gm, "") : old.replace(/^(?=.)/gm, unit);
    if (lines === old) return;
    this.area.setSelectionRange(first, last);
    this.#type(lines);
    this.area.setSelectionRange(start === end ? first + lines.length : first, first + lines.length);
  }

  /**
   * Replaces the selection as typing would, so that it can be undone.
   * @param {string} text
   */
  #type(text) {
    if (document.execCommand("insertText", false, text)) return;
    this.area.setRangeText(text, this.area.selectionStart, this.area.selectionEnd, "end");
    this.area.dispatchEvent(new Event("input"));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.underline([], "");
  }

  /** @param {string} text */
  apply(text) {
    this.area.focus();
    this.area.select();
    this.#type(text);
  }

  /**
   * @param {Span[]} spans in UTF-8 bytes
   * @param {string} kind
   */
  underline(spans, kind) {
    const slice = slicer(this.text);
    this.#remarks = spans.slice(0, 100).map((span) => {
      const [start, own] = [slice(0, span.start).length, slice(span.start, span.end)];
      if (own.trim()) return { start, end: start + own.length, kind };
      // A line end cannot be underlined, so the character before it is.
      return { start: Math.max(0, start - 1), end: start + 1, kind };
    });
    this.#paint();
  }

  #paint() {
    // The space gives an error at the end of the text something to underline.
    const text = `${this.text} `;
    const classes = Array.from({ length: text.length }, () => "");
    for (const { start, end, kind } of [...this.#colours(this.text), ...this.#remarks]) classes.fill(kind, start, end);
    const runs = [];
    for (let start = 0, end = 1; end <= text.length; end++) {
      if (classes[end] === classes[start]) continue;
      const run = text.slice(start, end);
      runs.push(classes[start] ? html("span", { class: classes[start] }, [run]) : run);
      start = end;
    }
    this.area.previousElementSibling?.replaceChildren(html("span", {}, runs));
    const numbers = this.text.split("\n").map((_, index) => index + 1);
    this.area.parentElement?.previousElementSibling?.replaceChildren(numbers.join("\n"));
  }
}

/**
 * Marks each match of `pattern` with the name of the group that matched.
 * @param {string} text
 * @param {RegExp} pattern
 * @returns {Mark[]}
 */
function matches(text, pattern) {
  return [...text.matchAll(pattern)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    kind: Object.entries(match.groups ?? {}).find(([, value]) => value !== undefined)?.[0] ?? "",
  }));
}

/**
 * @param {string} text
 * @param {string} mark `_` or `@@`
 */
export function holes(text, mark) {
  return matches(text, mark === "_" ? /(?<hole>(?<![\p{L}\p{N}_])_\??(?![\p{L}\p{N}_]))/gu : /(?<hole>@@\??)/g);
}

/**
 * @param {string} text
 * @param {boolean} hasLexer whether the notation is one for free text
 * @returns {Mark[]}
 */
export function grammarColours(text, hasLexer) {
  if (hasLexer) {
    return matches(
      text,
      /(?<comment>\/\/.*|\(\*[^]*?\*\))|(?<literal>"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\/(?:\\.|[^/\\\n])+\/)|(?<name>^[ \t]*[?!<]?[\w-]+>?(?=(?:\.-?\d+)?[ \t]*[:=]))|(?<operator>[|:=*+?])/gm,
    );
  }
  const family = (/** @type {string} */ name) => name.replace(/(?<=.)<.*>$/, "");
  const defined = new Set([...text.matchAll(/(?<!\S)(\S+)[ \t]+(?:->|→|::=)(?!\S)/g)].map((rule) => family(rule[1])));
  const words = matches(text, /(?<comment>^[ \t]*#.*)|(?<operator>(?:->|→|::=|\||&&&|\|\|\||ε)(?!\S))|(?<name>\S+)/gm);
  return words.filter((word) => word.kind !== "name" || defined.has(family(text.slice(word.start, word.end))));
}
