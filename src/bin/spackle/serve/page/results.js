// Lists of results, each a coloured diff that a click or Enter applies.

import { counted, html, slicer } from "./dom.js";

/**
 * The lines that the edits touch, with the edits in place. What filled holes replace is left out.
 * @param {string} text
 * @param {Edit[]} edits
 * @param {boolean} filling
 */
function diff(text, edits, filling) {
  const slice = slicer(text);
  /** @type {(Node | string)[]} */
  const pieces = [];
  let position = 0;
  for (const edit of edits) {
    const kept = slice(position, edit.start).split("\n");
    if (!pieces.length) pieces.push(kept[kept.length - 1]);
    else pieces.push(kept.length > 1 ? `${kept[0]}\n${kept[kept.length - 1]}` : kept[0]);
    const old = filling ? "" : slice(edit.start, edit.end);
    if (old) pieces.push(...changed("del", {}, old));
    const style = { class: old.trim() ? "substitute" : "", title: edit.placeholder ? "a placeholder" : "" };
    if (edit.text) pieces.push(...changed("ins", style, edit.text));
    position = edit.end;
  }
  return html("code", {}, [...pieces, slice(position).split("\n")[0]]);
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
      html("span", { class: "hint" }, [filling ? "" : counted(result.distance, "edit")]),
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
