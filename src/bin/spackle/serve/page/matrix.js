// Draws the SAT encoding's matrix as a pyramid of spans, and what each sparsification pass removes from it.

import { counted, html, svg } from "./dom.js";

const STEP = 24;

/** @param {Pass} pass */
const counts = (pass) => new Map(pass.cells.map(([start, end, live]) => [`${start} ${end}`, live]));

/** @param {Pass} pass */
const entries = (pass) => pass.cells.reduce((sum, cell) => sum + cell[2], 0);

/**
 * @param {Pass[]} passes
 * @param {number} index
 * @param {string[]} tokens the labels of the bottom row, if they are known
 */
function pyramid(passes, index, tokens) {
  const size = passes[0].cells.reduce((most, cell) => Math.max(most, cell[1]), 1);
  const fullest = passes[index].cells.reduce((most, cell) => Math.max(most, cell[2]), 1);
  const [before, after] = [counts(passes[Math.max(0, index - 1)]), counts(passes[index])];
  const half = STEP / 2 - 1.4;
  const shapes = [];
  for (let start = 0; start < size; start++) {
    for (let end = start + 1; end <= size; end++) {
      const [was, live] = [before, after].map((cells) => cells.get(`${start} ${end}`) ?? 0);
      const [x, y] = [((start + end) * STEP) / 2, ((size - (end - start) + 1) * STEP) / 2];
      const points = `${x - half},${y} ${x},${y - half} ${x + half},${y} ${x},${y + half}`;
      const look = { class: live ? "live" : was ? "lost" : "", "fill-opacity": live ? 0.45 + (0.55 * live) / fullest : 1 };
      const title = `tokens ${start + 1} to ${end}: ${counted(live, "nonterminal")}, ${was - live} removed`;
      shapes.push(svg("polygon", { points, ...look }, [svg("title", {}, [title])]));
      if (live && live < was) shapes.push(svg("circle", { cx: x, cy: y, r: 1 + (2.5 * (was - live)) / was }));
    }
    const label = tokens.length === size ? tokens[start].slice(0, 4) : String(start + 1);
    shapes.push(svg("text", { x: (start + 0.5) * STEP, y: ((size + 1) * STEP) / 2 + 12 }, [label]));
  }
  const picture = svg("svg", { viewBox: `0 0 ${size * STEP} ${((size + 1) * STEP) / 2 + 16}` }, shapes);
  picture.style.maxWidth = `${size * STEP * 1.7}px`;
  return picture;
}

/**
 * @param {{ picture: HTMLElement, passes: HTMLElement, note: HTMLElement }} panel
 * @param {Matrix} matrix
 * @param {string[]} tokens
 */
export function showMatrix(panel, { passes }, tokens) {
  const choose = (/** @type {number} */ index) => {
    const [pass, before] = [passes[index], passes[index - 1]];
    panel.picture.replaceChildren(pyramid(passes, index, tokens));
    panel.note.textContent = before
      ? `One cell for each span. “${pass.name}” removes ${counted(entries(before) - entries(pass), "nonterminal")} (red) and leaves ${entries(pass).toLocaleString("en")}.`
      : `One cell for each span, with ${counted(entries(pass), "nonterminal")} in all before any pass.`;
  };
  const previous = panel.passes.querySelector("input:checked")?.getAttribute("value");
  const kept = passes.findIndex((pass) => pass.name === previous);
  const chosen = kept < 0 ? passes.length - 1 : kept;
  const most = Math.max(1, ...passes.map((pass) => pass.clauses));
  const rows = passes.map((pass, index) => {
    const radio = html("input", { type: "radio", name: "pass", value: pass.name });
    radio.checked = index === chosen;
    radio.addEventListener("change", () => choose(index));
    const bar = html("i");
    bar.style.width = `${(100 * pass.clauses) / most}%`;
    return html("label", {}, [radio, html("span", {}, [pass.name]), html("span", {}, [counted(pass.clauses, "clause")]), bar]);
  });
  panel.passes.replaceChildren(...rows);
  choose(chosen);
}
