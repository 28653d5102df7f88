// Builds the playground as a static site in `site/`, or in the folder that is its argument. `build.js` comes first.

import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Language } from "./lib/index.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const page = resolve(here, "../../src/bin/spackle/serve/page");
const site = process.argv[2] ?? join(here, "site");

if (!process.argv[2]) rmSync(site, { recursive: true, force: true });
mkdirSync(site, { recursive: true });
cpSync(page, site, { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
for (const folder of ["lib", "dist", "playground"]) cpSync(join(here, folder), join(site, folder), { recursive: true });
writeFileSync(join(site, "backend.js"), 'export * from "./playground/backend.js";\n');

/** @type {{ notations: string[], first: string, inputs: Record<string, string[]> }} */
const { notations, first, inputs } = JSON.parse(readFileSync(join(page, "menus.json"), "utf8"));
const examples = [first, ...Language.builtinNames().filter((name) => name !== first)].map((name) => {
  const { hasLexer, source, samples } = Language.builtin(name);
  const grammar = hasLexer ? source : source.split("---\n")[0];
  return { name, notation: hasLexer ? "lark" : "cfg", grammar, inputs: [...samples, ...(inputs[name] ?? [])] };
});
const described = notations.map((extension) => ({ extension, lexer: !["cfg", "tidy"].includes(extension) }));
writeFileSync(join(site, "playground/menus.json"), JSON.stringify({ notations: described, examples }));
