// Lists of results, each a coloured diff that a click or Enter applies.

import { counted, html, slicer } from "./dom.js";

/** From this confidence on a result is called sure. */
const SURE = 0.9;

/**
 * The lines that the edits touch, each in a row with its number. What filled holes replace is left out.
 * @param {string} text
 * @param {Edit[]} edits
 * @param {boolean} filling
 */
function diff(text, edits, filling) {
  const slice = slicer(text);
  /** @type {HTMLElement[]} */
  const rows = [];
  let position = 0;
  let line = 1;
  for (const edit of edits) {
    const kept = slice(position, edit.start).split("\n");
    rows.at(-1)?.append(kept[0]);
    line += kept.length - 1;
    if (!rows.length || kept.length > 1) {
      rows.push(html("span", text.trimEnd().includes("\n") ? { "data-line": line } : {}, [kept[kept.length - 1]]));
    }
    const row = rows[rows.length - 1];
    const old = filling ? "" : slice(edit.start, edit.end);
    if (old) row.append(...changed("del", edit.lossy ? { class: "lossy", title: "this text is lost" } : {}, old));
    const style = { class: old.trim() ? "substitute" : "", title: edit.placeholder ? "a placeholder" : "" };
    if (edit.text) row.append(...changed("ins", style, edit.text));
    line += old.split("\n").length - 1;
    position = edit.end;
  }
  rows.at(-1)?.append(slice(position).split("\n")[0]);
  return html("code", {}, rows);
}

/**
 * What a reader should know before taking `result`.
 * @param {Fix} result
 * @param {boolean} filling
 */
function badges({ edits, distance, confidence }, filling) {
  const badge = (/** @type {string} */ kind, /** @type {string} */ text, title = "") => html("span", { class: `hint ${kind}`, title }, [text]);
  const shown = [];
  if (edits.some((edit) => edit.lossy)) shown.push(badge("lossy", "loses text"));
  if (edits.some((edit) => edit.placeholder)) shown.push(badge("guess", "placeholder"));
  if (!filling) shown.push(badge("", counted(distance, "edit")));
  if (confidence !== undefined) {
    const percent = confidence < 0.01 ? "<1%" : `${Math.floor(confidence * 100)}%`;
    shown.push(badge(confidence >= SURE ? "confidence sure" : "confidence", percent, "the chance that this is what was meant"));
  }
  return html("span", { class: "badges" }, shown);
}

/**
 * Marks `text`, but not the spaces around it, unless those are all there is.
 * @param {"ins" | "del"} tag
 * @param {Record<string, string>} attributes
 * @param {string} text
 */
function changed(tag, attributes, text) {
  const core = text.replace(/^ +| +$/g, "") || text;
  const [before, after] = text.split(core);
  return [before, html(tag, attributes, [core.replaceAll("\n", "⏎")]), after];
}

/**
 * @param {string} text
 * @param {Edit[]} edits
 */
function patched(text, edits) {
  const slice = slicer(text);
  return edits.map((edit, index) => slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text).join("") + slice(edits.at(-1)?.end ?? 0);
}

/**
 * @param {HTMLElement} list
 * @param {import("./editor.js").Editor} editor holds the text that the results are for
 * @param {Fix[]} results
 * @param {boolean} filling
 */
export function showChoices(list, editor, results, filling) {
  const text = editor.text;
  const items = results.map((result, index) => {
    const button = html("button", { type: "button" }, [
      html("span", { class: "rank" }, [String(index + 1)]),
      diff(text, result.edits, filling),
      badges(result, filling),
    ]);
    // A result for an older text would undo what was typed since.
    button.addEventListener("click", () => editor.text === text && editor.apply(patched(text, result.edits)));
    return html("li", {}, [button]);
  });
  list.replaceChildren(...items);
  list.onkeydown = (event) => {
    const item = document.activeElement?.closest("li");
    const target = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[event.key];
    if (event.key === "Escape" || (event.key === "ArrowUp" && !target)) editor.area.focus();
    else if (target) target.querySelector("button")?.focus();
    else return;
    event.preventDefault();
  };
}
