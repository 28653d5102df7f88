// Draws a parse tree, or fragments side by side, with the tokens in one row at the foot.

import { slicer, svg } from "./dom.js";

const [CHARACTER, ROW, GAP] = [7.3, 34, 8];

/** @typedef {{ label: string, title: string, kind: string, children: Box[], span: number, level: number, x: number }} Box */

/**
 * @param {string} label
 * @param {string} kind
 * @returns {Box}
 */
function box(label, kind) {
  const shown = label.length > 18 ? `${label.slice(0, 17)}…` : label;
  return { label: shown, title: label, kind, children: [], span: 0, level: 0, x: 0 };
}

/** @param {Box} node */
const width = (node) => node.label.length * CHARACTER + 12;

/** @param {Box[]} nodes */
const total = (nodes) => nodes.reduce((sum, node) => sum + node.span, 0);

/**
 * Every box, each after its parent, and the roots among them. Text between fragments becomes stray tokens.
 * @param {Forest} forest
 * @param {string} text
 */
function boxes(forest, text) {
  const slice = slicer(text);
  /** @type {Box[]} */
  const roots = [];
  const stray = (/** @type {string} */ word) => box(word, /^(_|@@)\??$/.test(word) ? "gap" : "stray");
  const strays = (/** @type {string} */ gap) => (forest.valid ? [] : (gap.match(/\S+/g) ?? [])).map(stray);
  const own = forest.nodes.map((node) => {
    if (!node.token) return box(node.label, "");
    return box(slice(node.start, node.end).trim() || node.label, node.parent === null ? "stray" : "token");
  });
  let position = 0;
  forest.nodes.forEach((node, index) => {
    if (node.parent !== null) {
      own[node.parent].children.push(own[index]);
    } else {
      roots.push(...strays(slice(position, node.start)), own[index]);
      position = node.end;
    }
  });
  roots.push(...strays(slice(position)));
  const all = [...roots];
  for (const node of all) {
    shorten(node);
    all.push(...node.children);
  }
  return { roots, all };
}

/**
 * Folds a chain of nonterminals over the same tokens into its first, whose tooltip lists them.
 * @param {Box} node
 */
function shorten(node) {
  while (node.children.length === 1 && !node.children[0].kind) {
    node.title += ` → ${node.children[0].title}`;
    node.children = node.children[0].children;
  }
}

/**
 * @param {Forest} forest
 * @param {string} text
 */
export function drawTree(forest, text) {
  const { roots, all } = boxes(forest, text);
  for (const node of all.toReversed()) {
    node.span = Math.max(width(node) + GAP, total(node.children));
    node.level = node.kind ? 0 : 1 + Math.max(0, ...node.children.map((child) => child.level));
  }
  const spread = (/** @type {Box[]} */ nodes, /** @type {number} */ centre) => {
    let left = centre - total(nodes) / 2;
    for (const node of nodes) {
      node.x = left + node.span / 2;
      left += node.span;
    }
  };
  spread(roots, total(roots) / 2);
  for (const node of all) spread(node.children, node.x);

  const top = Math.max(0, ...roots.map((root) => root.level));
  const y = (/** @type {Box} */ node) => (top - node.level) * ROW + 12;
  const branches = all.flatMap((node) =>
    node.children.map((child) => {
      // A branch turns down one row below its parent, so that it crosses no other subtree.
      const points = `${node.x},${y(node) + 8} ${child.x},${y(node) + ROW - 10} ${child.x},${y(child) - 10}`;
      return svg("polyline", { points });
    }),
  );
  const labels = all.map((node) =>
    svg("g", { class: node.kind, transform: `translate(${node.x} ${y(node)})` }, [
      ...(node.kind ? [svg("rect", { x: -width(node) / 2, y: -10, width: width(node), height: 22, rx: 5 })] : []),
      svg("text", { y: node.kind ? 1 : -1 }, [node.label + (node.title.includes(" → ") ? "⋮" : "")]),
      svg("title", {}, [node.title]),
    ]),
  );
  const [wide, high] = [total(roots), top * ROW + 26];
  const picture = svg("svg", { viewBox: `0 0 ${wide} ${high}` }, [...branches, ...labels]);
  // The whole tree fits the width of its panel, which grows in height. A click shows it at full size instead.
  picture.style.maxWidth = `${wide * 1.15}px`;
  picture.addEventListener("click", () => (picture.style.minWidth = picture.style.minWidth ? "" : `${wide}px`));
  return picture;
}
