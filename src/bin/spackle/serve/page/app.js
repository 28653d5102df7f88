// Ties the page together: its state, which lives in the URL's fragment, and the questions that each change asks.

import { menus, request } from "./backend.js";
import { counted, find, html, notice, slicer } from "./dom.js";
import { Editor, grammarColours, holes } from "./editor.js";
import { showMatrix } from "./matrix.js";
import { showChoices } from "./results.js";
import { drawTree } from "./tree.js";

const element = (/** @type {string} */ id) => find(id, HTMLElement);
const [menu, notation, engine, radius] = ["example", "notation", "engine", "radius"].map((id) => find(id, HTMLSelectElement));
const grammar = new Editor("grammar", (text) => grammarColours(text, hasLexer()));
const schema = new Editor("schema", () => []);
const input = new Editor("input", (text) => holes(text, holeMark()));

const { notations, examples } = await menus();
let asking = new AbortController();
let timer = 0;

const example = () => examples.find(({ name }) => name === menu.value) ?? examples[0];
const hasLexer = () => notations.some(({ extension, lexer }) => lexer && extension === notation.value);
const isEdited = () => grammar.text !== example().grammar || notation.value !== example().notation;
const takesSchema = () => example().name.startsWith("json") && notation.value === example().notation;
/** In real text `_` is often a name. */
const holeMark = () => (hasLexer() ? "@@" : "_");

/** An edited grammar keeps the language file and the model of its example. */
function language() {
  if (!isEdited()) return { builtin: example().name };
  if (hasLexer() && notation.value === example().notation) return { builtin: example().name, grammar: grammar.text };
  return { grammar: grammar.text, notation: notation.value };
}

function restore() {
  const state = new URLSearchParams(location.hash.slice(1));
  menu.value = state.get("example") ?? "";
  menu.value = example().name;
  notation.value = state.get("notation") ?? example().notation;
  engine.value = state.get("engine") ?? "auto";
  radius.value = state.get("edits") ?? "";
  grammar.text = state.get("grammar") ?? example().grammar;
  schema.text = state.get("schema") ?? "";
  input.text = state.get("input") ?? example().inputs[0] ?? "";
  const buttons = example().inputs.map((text, index) => {
    const button = html("button", { type: "button", title: text }, [`Sample ${index + 1}`]);
    button.addEventListener("click", () => input.apply(text));
    return button;
  });
  element("inputs").replaceChildren(...buttons.slice(0, 3));
  ask();
}

function save() {
  const state = new URLSearchParams({ example: menu.value, input: input.text });
  if (isEdited()) state.set("grammar", grammar.text);
  if (isEdited()) state.set("notation", notation.value);
  if (schema.text) state.set("schema", schema.text);
  if (engine.value !== "auto") state.set("engine", engine.value);
  if (radius.value) state.set("edits", radius.value);
  history.replaceState(null, "", `#${state}`);
}

/** Drops the questions that are under way, and asks again once the typing pauses. */
function changed() {
  asking.abort();
  document.body.ariaBusy = "true";
  clearTimeout(timer);
  timer = setTimeout(() => {
    save();
    ask();
  }, 60);
}

async function ask() {
  asking.abort();
  asking = new AbortController();
  const { signal } = asking;
  const edits = radius.value ? Number(radius.value) : null;
  /** @type {Query} */
  const query = { ...language(), text: input.text, hole: holeMark(), engine: engine.value || "auto", edits };
  if (takesSchema() && schema.text.trim()) query.schema = schema.text;
  element("schema-part").hidden = !takesSchema();
  element("hole").textContent = holeMark();
  element("optional-hole").textContent = `${holeMark()}?`;
  /**
   * @template T
   * @param {string} route
   * @param {(reply: T | Refusal) => void} show
   */
  const post = async (route, show) => {
    if (signal.aborted) return;
    const reply = await request(route, query, signal);
    if (!signal.aborted) show(reply);
  };
  document.body.ariaBusy = "true";
  // One after another, so that no time is spent on pictures of a text that has changed again.
  await post("results", showResults);
  await post("parse", showForest);
  const drawMatrix = () => post("matrix", showPasses);
  if (!hasLexer()) await drawMatrix();
  else if (!signal.aborted) offerMatrix(drawMatrix);
  if (!signal.aborted) document.body.ariaBusy = "false";
}

/**
 * @param {Editor} editor
 * @param {Remark[]} remarks
 * @param {string} kind
 */
function remarksOn(editor, remarks, kind) {
  editor.underline(remarks, kind);
  const slice = slicer(editor.text);
  return remarks.slice(0, 100).map(({ start, message }) => {
    const lines = slice(0, start).split("\n");
    return html("li", { class: kind }, [`${lines.length}:${[...lines[lines.length - 1]].length + 1}  ${message}`]);
  });
}

/** @param {Results | Refusal} reply */
function showResults(reply) {
  const list = element("results");
  const refused = "message" in reply;
  const faults = refused ? remarksOn(grammar, reply.faults ?? [], "error") : remarksOn(grammar, reply.lints, "warning");
  if (!refused && reply.warning) faults.unshift(html("li", { class: "warning" }, [reply.warning]));
  element("faults").replaceChildren(...faults);
  showChoices(element("grammar-fixes"), grammar, (refused && reply.fixes) || [], false);
  const notes = ((!refused && reply.notes) || []).map((note) => html("li", {}, [note]));
  if (!refused && reply.foreign) notes.unshift(html("li", { class: "warning" }, [`This seems to be another language: ${reply.foreign}`]));
  element("errors").replaceChildren(...remarksOn(input, (!refused && reply.errors) || [], "error"), ...notes);
  if (refused) {
    element("status").textContent = "";
    list.replaceChildren(html("li", { class: "empty" }, [reply.message]));
    return;
  }
  const results = reply.results.filter((result) => result.edits.length);
  const filling = reply.task === "complete";
  showChoices(list, input, results, filling);
  element("results-title").textContent = filling ? "Completions" : "Repairs";
  const extent = reply.stopped ? "found before a limit" : reply.exhaustive ? "in all" : "best";
  const found = reply.status === "valid" ? "valid" : `${results.length} ${extent}`;
  element("status").textContent = `${found}, in ${reply.milliseconds.toFixed(reply.milliseconds < 10 ? 2 : 0)} ms`;
  if (reply.status === "valid" && !results.length) {
    list.append(html("li", { class: "empty valid" }, ["✓ The input is in the language."]));
  } else if (!results.length) {
    list.append(html("li", { class: "empty" }, [reply.stopped ? "Nothing was found in time." : "Nothing lies within this many edits."]));
  }
}

/** @param {Forest | Refusal} reply */
function showForest(reply) {
  const refused = "message" in reply;
  const fragments = refused ? 0 : reply.nodes.filter((node) => node.parent === null && !node.token).length;
  element("tree-title").textContent = refused || reply.valid ? "Parse tree" : "Fragments";
  element("tree-note").textContent =
    refused ? "" : `${reply.valid ? "" : `${counted(fragments, "well-formed part")}. Dashed tokens join nothing. `}Click to zoom.`;
  element("tree").replaceChildren(refused ? notice(reply.message) : drawTree(reply, input.text));
}

/**
 * The formula of a real language takes seconds, which the next keystroke would have to wait for.
 * @param {() => void} draw
 */
function offerMatrix(draw) {
  const button = html("button", { type: "button" }, ["Draw the SAT encoding’s matrix"]);
  button.addEventListener("click", () => {
    showPasses({ message: "Encoding…" });
    draw();
  });
  showPasses({ message: "" });
  element("matrix").replaceChildren(html("p", { class: "empty" }, [button]));
}

/** @param {Matrix | Refusal} reply */
function showPasses(reply) {
  const panel = { picture: element("matrix"), passes: element("passes"), note: element("matrix-note") };
  if ("passes" in reply) {
    showMatrix(panel, reply, input.text.match(/\S+/g) ?? []);
  } else {
    panel.picture.replaceChildren(notice(reply.message));
    panel.passes.replaceChildren();
    panel.note.textContent = "";
  }
}

/** @param {string | null} theme */
function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  element("theme").ariaPressed = String(theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);
}

/**
 * @param {Editor} editor
 * @param {HTMLElement} list its results
 */
function listen(editor, list) {
  editor.area.addEventListener("input", changed);
  editor.area.addEventListener("keydown", (event) => {
    const first = list.querySelector("button");
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) first?.click();
    else if (event.key === "ArrowDown" && event.altKey) first?.focus();
    else return;
    event.preventDefault();
  });
}

listen(input, element("results"));
listen(grammar, element("grammar-fixes"));
schema.area.addEventListener("input", changed);
for (const select of [notation, engine, radius]) select.addEventListener("change", changed);
notation.append(...notations.map(({ extension }) => html("option", {}, [extension])));
menu.append(...examples.map(({ name }) => html("option", {}, [name])));
menu.addEventListener("change", () => {
  // A new entry in the history, so that Back returns to an edited grammar.
  history.pushState(null, "", `#${new URLSearchParams({ example: menu.value })}`);
  restore();
});
addEventListener("hashchange", restore);
element("theme").addEventListener("click", () => {
  localStorage.setItem("theme", element("theme").ariaPressed === "true" ? "light" : "dark");
  setTheme(localStorage.getItem("theme"));
});
setTheme(localStorage.getItem("theme"));
restore();
input.area.focus();
