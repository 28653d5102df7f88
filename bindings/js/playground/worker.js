// The routes of `spackle serve`, on the package. The page's `api.d.ts` describes the replies.

import { GrammarError, Language } from "../lib/index.js";

const TIMEOUT = 5000;
/** The pictures are for looking at, so they stop well short of the library's limits. */
const TREE_NODES = 2000;
const MATRIX_TOKENS = 48;
const MOST_EXPECTED = 12;
const ALONE = "the language file names what this grammar lacks, so neither it nor the model is used";

/** @typedef {import("../lib/index.js").Options} Options */

/**
 * The grammar that was last asked about, since keystrokes mostly change the input alone.
 * @type {{ key: string, language: Language, warning: string | null } | undefined}
 */
let latest;

/** @param {Query} query */
async function load({ builtin, grammar, notation, schema }) {
  const key = JSON.stringify([builtin, grammar, notation, schema]);
  if (latest?.key === key) return latest;
  let language = builtin ? await Language.loadBuiltin(builtin) : Language.fromSource(`grammar.${notation}`, grammar ?? "");
  let warning = null;
  if (builtin && grammar !== undefined) {
    try {
      language = language.withSource(grammar);
    } catch (error) {
      if (!(error instanceof GrammarError && error.file.endsWith(".toml"))) throw error;
      language = Language.fromSource("grammar.lark", grammar);
      warning = ALONE;
    }
  }
  try {
    language = schema ? language.withSchema(schema) : language;
  } catch (error) {
    throw error instanceof GrammarError ? new Error(`The schema has an error: ${error.diagnostics[0]?.message}`) : error;
  }
  latest?.language.free();
  latest = { key, language, warning };
  return latest;
}

/**
 * `reply` with its offsets in the UTF-8 bytes of `text`, as the page counts them.
 * @param {string} text
 * @param {unknown} reply
 */
function inBytes(text, reply) {
  const bytes = [0];
  for (const character of text) {
    const end = bytes[bytes.length - 1] + new TextEncoder().encode(character).length;
    bytes.push(...Array.from({ length: character.length }, () => end));
  }
  return JSON.parse(JSON.stringify(reply), (key, value) => (key === "start" || key === "end" ? bytes[value] : value));
}

/** @param {import("../lib/index.js").Diagnostic} fault */
const remark = ({ start, end, message, help }) => ({ start, end, message: [message, ...(help?.split("\n") ?? [])].join("; ") });

/** @param {import("../lib/index.js").ErrorPlace} error */
function advised({ message, expected, expectedSummary }) {
  const names = expectedSummary.length ? [...expectedSummary] : expected.map((name) => (name.includes(" ") ? name : `\`${name}\``));
  if (names.length > MOST_EXPECTED) names.push(`${names.splice(MOST_EXPECTED).length} more`);
  const last = names.pop();
  return last ? `${message}; expected ${names.length ? `${names.join(", ")} or ` : ""}${last}` : message;
}

/** @type {Record<string, (language: Language, query: Query, options: Options) => object>} */
const routes = {
  results(language, { text, hole, edits }, options) {
    const started = performance.now();
    const hasHoles = hole === "_" ? /(?<![\p{L}\p{N}_])_(?![\p{L}\p{N}_])/u.test(text) : text.includes(hole);
    const filled = hasHoles && edits === null ? language.complete(text, options) : null;
    const task = filled && (filled.status !== "none" || filled.stopped) ? "complete" : "repair";
    const answer = filled && task === "complete" ? filled : language.repair(text, options);
    const milliseconds = performance.now() - started;
    const isUnexplained = !hasHoles && answer.status !== "valid" && !answer.errors.length;
    const errors = (isUnexplained ? language.check(text, options) : answer).errors.map((error) => ({ ...error, message: advised(error) }));
    return { ...inBytes(text, { ...answer, errors }), task, milliseconds, lints: inBytes(language.source, language.lint().map(remark)) };
  },

  parse(language, { text }, options) {
    const { trees, fragments } = language.parse(text, { ...options, top: 1 });
    /** @type {{ tree: import("../lib/index.js").Tree, parent: number | null }[]} */
    const stack = [...trees, ...fragments].toReversed().map((tree) => ({ tree, parent: null }));
    /** @type {Forest["nodes"]} */
    const nodes = [];
    for (let next = stack.pop(); next; next = stack.pop()) {
      if (nodes.length === TREE_NODES) throw new Error("The tree is too large to draw; `spackle parse` prints it.");
      const { label, start, end, isToken, children } = next.tree;
      for (const tree of children.toReversed()) stack.push({ tree, parent: nodes.length });
      nodes.push({ label, start, end, token: isToken, parent: next.parent });
    }
    return inBytes(text, { valid: trees.length > 0, nodes });
  },

  matrix(language, { text, edits }, options) {
    const tooLong = new Error(`The matrix is drawn for up to ${MATRIX_TOKENS} tokens.`);
    if ((text.match(/\S+/g) ?? []).length > MATRIX_TOKENS) throw tooLong;
    const radius = edits ?? language.repair(text, { ...options, top: 1 }).results[0]?.distance ?? 0;
    const passes = language.passes(text, radius ? { ...options, task: "repair", maxEdits: radius } : options);
    if (passes.some(({ cells }) => cells.some(({ end }) => end > 2 * MATRIX_TOKENS))) throw tooLong;
    return { passes: passes.map(({ name, clauses, cells }) => ({ name, clauses, cells: cells.map(({ start, end, live }) => [start, end, live]) })) };
  },
};

/** @param {{ route: string, query: Query }} question */
async function answer({ route, query }) {
  try {
    const { language, warning } = await load(query);
    const engine = /** @type {Options["engine"]} */ (query.engine);
    return { ...routes[route](language, query, { timeout: TIMEOUT, engine, hole: query.hole, maxEdits: query.edits ?? undefined }), warning };
  } catch (error) {
    if (!(error instanceof GrammarError)) return { message: error instanceof Error ? error.message : String(error) };
    const faults = { faults: error.diagnostics.map(remark), fixes: error.diagnostics[0]?.fixes };
    return { message: "The grammar has errors.", ...inBytes(query.grammar ?? "", faults) };
  }
}

addEventListener("message", async ({ data, ports }) => ports[0].postMessage(await answer(data)));
postMessage("ready");
