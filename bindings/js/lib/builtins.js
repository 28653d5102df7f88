// The built-in languages. Each that has a lexer is a file of its own, which is read when it is first wanted.

import { grammars, locales, packs } from "../dist/files.js";
import { call } from "./engine.js";
import { UsageError } from "./errors.js";
import { read, readNow } from "./platform.js";

/** @type {Map<string, Uint8Array>} */
const loaded = new Map();
/** @type {Map<string, import("./engine.js").Handle>} */
const made = new Map();

export const names = [...[...Object.keys(packs), ...Object.keys(locales)].sort(), ...Object.keys(grammars)];

/**
 * The name of the files of a built-in language, and its locale there.
 * @param {string} name
 * @returns {string[]}
 */
function origin(name) {
  if (!names.includes(name)) throw new UsageError(`no built-in language is called \`${name}\`; there are ${names.join(", ")}`);
  return locales[name] ?? [name];
}

/** @param {string} name */
export async function preload(name) {
  const [pack] = origin(name);
  if (pack in packs && !loaded.has(pack)) loaded.set(pack, await read(packs[pack].url));
}

/** @param {string} name */
function make(name) {
  const [pack, locale] = origin(name);
  if (locale) return call("locale", [builtin(pack)], locale);
  if (name in grammars) return call("from_source", [], [name, grammars[name]]);
  const bytes = loaded.get(pack) ?? readNow(packs[pack].url);
  loaded.set(pack, bytes);
  return call("from_files", [], [`${pack}.toml`, packs[pack].files], { bytes });
}

/**
 * @param {string} name
 * @returns {import("./engine.js").Handle}
 */
export function builtin(name) {
  const known = made.get(name);
  if (known?.isUsable) return known;
  const handle = make(name);
  made.set(name, handle);
  return handle;
}
