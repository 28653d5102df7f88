// The package as a user gets it: packed, installed in an empty folder, and imported in Node.js and in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launch, serveFolder } from "../../../tests/browser/support.js";

const source = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "spackle-"));
const npm = (cwd, ...words) => execFileSync("npm", words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const tarball = npm(source, "pack", "--silent", "--pack-destination", folder).trim().split("\n").at(-1);
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
npm(folder, "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
writeFileSync(join(folder, "user.js"), 'export * from "spackle";');
const spackle = await import(pathToFileURL(join(folder, "user.js")));
const { Language, Model, JsonStream, gap, repairJson, parseJson } = spackle;
after(() => rmSync(folder, { recursive: true }));

const dyck = Language.builtin("dyck2");
const texts = (answer) => answer.results.map((result) => result.text);

test("an array has gaps, and its offsets count in the joined pieces", () => {
  const words = Language.fromCfg("S -> é | 𝔞𝔟 S | <x> S");
  const [best] = words.complete(["𝔞", gap(), " ", gap(), "<x> ", gap("S")], { top: 1 }).results;
  assert.equal(best.text, "𝔞𝔟 <x> é");
  assert.deepEqual(best.edits.map(({ start, end }) => [start, end]), [[2, 2], [3, 3], [7, 7]]);
  assert.deepEqual(dyck.count([gap()], { maxLength: 4 }), { value: 10n, exact: true });
  assert.equal(dyck.sample().results.length, 10);
  const never = Language.fromCfg("S -> a a | a a S").and(Language.fromCfg("S -> a | a a S"));
  assert.deepEqual([dyck.viable(["(", gap()]), dyck.viable(") §", { gap: "§" }), never.viable([gap()])], [true, false, undefined]);
  assert.throws(() => dyck.complete(["(", gap]), TypeError);
  assert.throws(() => dyck.complete([gap("T")]), spackle.UsageError);
});

test("a caret has a state and endings, in a document too", () => {
  const boolean = Language.builtin("boolean");
  const { state, endings } = boolean.next([gap(), " ) or tr"]);
  assert.deepEqual([state, endings], ["open", ["ue"]]);
  const document = boolean.document("( § )", { gap: "§" });
  assert.equal(document.viable(), true);
  document.edit(2, 3, "false");
  assert.equal(document.next().state, "finished");
});

test("every built-in language loads, and they are those of the command", () => {
  const binary = process.env.SPACKLE ?? "target/debug/spackle";
  const names = Language.builtinNames();
  for (const name of names) assert.equal(Language.builtin(name).name, name);
  const refusal = (ask) => {
    try {
      return ask();
    } catch (error) {
      return String(error.stderr ?? error.message);
    }
  };
  const listed = refusal(() => execFileSync(binary, ["check", "nonesuch", "-e", ""], { stdio: "pipe" }));
  assert.ok(listed.includes(names.join(", ")), listed);
  assert.ok(Language.builtin("jsonc").isValid("[1, /* two */ 2]"));
});

test("offsets count UTF-16 units", () => {
  const text = "x = '😀é'\nprint(x 1)";
  const { results, errors } = Language.builtin("python").repair(text, { top: 3, caret: 17 });
  assert.equal(text.slice(errors[0].start, errors[0].end), "1");
  const [edit] = results[0].edits;
  assert.equal(text.slice(0, edit.start) + edit.text + text.slice(edit.end), results[0].text);
  assert.ok(results[0].confidence > 0);
  assert.throws(() => dyck.next("😀", 1), spackle.UsageError);
});

test("every question has an answer", () => {
  assert.deepEqual(texts(dyck.complete("( _ _ ]")), ["( ) [ ]"]);
  assert.equal(dyck.check("( ]").errors[0].column, 3);
  assert.equal(dyck.parse("( )").trees[0].children[1].isToken, true);
  assert.deepEqual(dyck.next("( [ ").tokens.toSorted(), ["(", "[", "]"]);
  assert.deepEqual(Language.builtin("dyck1").count("_ ".repeat(80)), { value: 2622127042276492108820n, exact: true });
  assert.deepEqual(dyck.sample("_ ".repeat(10), { seed: 3 }), dyck.sample("_ ".repeat(10), { seed: 3 }));
  assert.deepEqual(texts(Language.builtin("anbncn").complete("_ _ _ _ _ _")), ["a a b b c c"]);
  assert.deepEqual(texts(dyck.and(Language.builtin("dyck1").not()).complete("_ _")), ["[ ]"]);
  assert.deepEqual(texts(dyck.complete("_ _", { constraints: [{ kind: "forbid", hole: 0, tokens: ["("] }] })), ["[ ]"]);
  assert.equal(dyck.repair("( [ )", { engine: "sample", maxEdits: 1, top: 1 }).results[0].distance, 1);
});

test("results are lazy, and a deadline holds", () => {
  const results = Language.builtin("dyck4").completions("_ ".repeat(60), { all: true });
  assert.equal(results.next().value.text.split(" ").length, 61);
  assert.equal(Language.builtin("dyck4").complete("_ ".repeat(60), { all: true, timeout: 20 }).stopped, true);
});

test("functions filter and rank, and what they throw comes through", () => {
  assert.deepEqual(texts(dyck.complete("_ _", { filter: (text) => !Language.builtin("dyck1").isValid(text) })), ["[ ]"]);
  assert.equal(dyck.repair("( [ )", { ranker: (result) => result.text.length }).results[0].text, "( )");
  assert.throws(() => dyck.complete("_ _", { filter: () => JSON.parse("{") }), SyntaxError);
  assert.equal(dyck.isValid("( )"), true);
});

test("a document follows its edits", () => {
  const document = Language.builtin("json").document('["😀", 1]');
  document.edit(5, 6, "");
  assert.equal(document.status(), "invalid");
  assert.equal(document.repair().results[0].text, '["😀", 1]');
  document.free();
  assert.throws(() => document.status(), /freed/);
});

test("a model is trained, saved and used", () => {
  const lists = Language.fromFiles("lists.toml", { "lists.toml": 'version = 2\ngrammar = "g.lark"', "g.lark": 'start: "[" (/\\d+/ ("," /\\d+/)*)? "]"' });
  const bytes = lists.train({ valid: ["[1,2,3]"], pairs: [["[4,5", "[4,5]"]], slips: 50 }).toBytes();
  assert.equal(lists.withModel(Model.fromBytes(bytes)).repair("[6,7").results[0].text, "[6,7]");
  assert.throws(() => Model.fromBytes(bytes.subarray(0, 40)), spackle.ModelError);
});

test("bad input is an error that names its cause", () => {
  assert.throws(() => Language.fromCfg("é -> a T\nT => b"), (error) => error instanceof spackle.GrammarError && error.diagnostics[0].start === 9);
  assert.throws(() => dyck.repair("(", { tops: 1 }), /unknown field `tops`/);
  assert.throws(() => dyck.repair("(", { top: -1 }), spackle.UsageError);
  assert.throws(() => Language.builtin("constructor"), /there are brackets/);
  assert.throws(() => repairJson(""), spackle.RepairError);
  assert.throws(() => repairJson(null), TypeError);
});

test("JSON is repaired, under a schema too", () => {
  assert.equal(repairJson("{'a': 1,"), '{"a": 1}');
  assert.equal(repairJson(' {"a" : 1.0} '), ' {"a" : 1.0} ');
  assert.deepEqual(parseJson('["a\ud83d b'), ["a\ud83d b"]);
  const schema = { type: "object", properties: { size: { type: "integer" } }, additionalProperties: false };
  assert.deepEqual(parseJson('{"Size": "3"}', { schema }), { size: 3 });
  assert.throws(() => repairJson('{"a": ', { minConfidence: 0.99 }), /confidence/);
});

test("deep nesting is repaired or refused, and the package goes on working", () => {
  for (const depth of [1000, 300_000]) {
    try {
      assert.equal(repairJson("[".repeat(depth)).length, 2 * depth);
    } catch (error) {
      assert.ok(error instanceof spackle.SpackleError, error);
    }
  }
  assert.equal(repairJson("[1"), "[1]");
});

test("a stream takes chunks that end inside a character", () => {
  const stream = new JsonStream();
  for (const unit of '{"a": "😀"; "b": [1'.split("")) stream.push(unit);
  assert.deepEqual([stream.value, stream.isComplete, stream.stalledAt], [{ a: "😀" }, false, 10]);
  assert.deepEqual(stream.finish(), { a: "😀", b: [1] });
});

test("nothing is made up for a schema unasked, and a cut is refused on demand", () => {
  const schema = { properties: { content: { type: "string" } }, required: ["content"] };
  for (const read of [parseJson, repairJson]) assert.throws(() => read('{"path":"main.py"', { schema }), /made up/);
  assert.deepEqual(parseJson("{", { schema, placeholders: true }), { content: "" });
  assert.throws(() => parseJson('{"command": "git push origin fea', { strict: true }), /cut short/);
  assert.equal(Language.builtin("json").repair("[1,").cut, true);
  assert.equal(repairJson("{é: '😀\ud83d'}"), '{"é": "😀\\ud83d"}');
});

test("an object of a validation library gives its schema or is refused", () => {
  const schema = { "~standard": { jsonSchema: { input: () => ({ items: { type: "integer" } }) } } };
  assert.deepEqual(parseJson('["1"]', { schema }), [1]);
  assert.throws(() => parseJson("[]", { schema: { _def: {} } }), /toJSONSchema/);
});

test("a stream has changes, several documents and a schema", () => {
  const stream = new JsonStream({ schema: { properties: { n: { type: "integer" } } } });
  stream.push('{n: "1');
  const before = stream.snapshot();
  assert.deepEqual(stream.changes[0], { document: 0, path: [], kind: "set", value: {} });
  stream.push('2"}\n{"__proto__": {"n": 3');
  assert.deepEqual([before, stream.value], [{ n: "1" }, { n: 12 }]);
  assert.equal(JSON.stringify(stream.documents), '[{"n":12},{"__proto__":{"n":3}}]');
  assert.deepEqual(stream.finish(), stream.documents);
  stream.push('}}{"n": "many"}');
  assert.deepEqual(stream.violations.map((change) => change.document), [2]);
});

test("a decoder masks tokens between a prefix and a suffix", () => {
  const pieces = ["", "[", "]", "1", ",", '"', Uint8Array.of(0xc3), Uint8Array.of(0xa9), "]]"];
  const vocabulary = new spackle.Vocabulary(pieces, { end: 0, size: 40 });
  const allowed = (decoder) => pieces.map((_, token) => token).filter((token) => (decoder.mask()[0] >> token) & 1);
  const json = Language.builtin("json");
  const decoder = json.decoder(vocabulary, { prefix: "[", suffix: "]" });
  assert.deepEqual([allowed(decoder), vocabulary.maskWords], [[0, 1, 3, 5], 2]);
  for (const token of [5, 6n]) decoder.push(token);
  assert.deepEqual([allowed(decoder), decoder.mayEnd(), decoder.closing().at(-1)], [[7], false, 0x22]);
  const fork = decoder.copy();
  for (const refused of [2, 99, -1, 0.5]) assert.throws(() => fork.push(refused), spackle.UsageError);
  assert.throws(() => fork.fillMask(new Int32Array(1)), /2 words, not 1/);
  for (const token of [7, 5, 0]) fork.push(token);
  assert.deepEqual([new TextDecoder().decode(fork.bytes), fork.isFinished, decoder.tokens], ['"é"', true, [5, 6]]);
  decoder.rollback(2);
  const row = new Int32Array(2);
  decoder.fillMask(row);
  assert.deepEqual([...row], [0b101011, 0]);

  assert.deepEqual(allowed(json.decoder(vocabulary, { prefix: "[[1", maxTokens: 1 })), [8]);
  assert.ok(json.decoder(vocabulary, { prefix: "[", suffix: [",", gap(), "]"] }).allows(3));
  assert.throws(() => json.decoder(vocabulary, { prefix: "]" }), spackle.UsageError);
  assert.throws(() => json.decoder(vocabulary, { max_tokens: 1 }), /no option `max_tokens`/);
  assert.deepEqual(allowed(json.withSchema({ type: "string" }).decoder(vocabulary)), [5]);
  assert.ok(Language.builtin("python").decoder(vocabulary, { prefix: "if x:\n  y = ", suffix: "\n  z\n" }).allows(1));
});

test("a vocabulary is read from a tokenizer", () => {
  const tokenizer = {
    added_tokens: [{ id: 0, content: "</s>", special: true }],
    decoder: { type: "ByteLevel" },
    model: { type: "BPE", vocab: { "</s>": 0, Ġa: 1 }, merges: [] },
  };
  const vocabulary = spackle.Vocabulary.fromTokenizer(tokenizer, { end: "</s>" });
  assert.deepEqual([vocabulary.size, vocabulary.ends, [...vocabulary.piece(1)]], [2, [0], [0x20, 0x61]]);
  assert.throws(() => spackle.Vocabulary.fromTokenizer("{", { end: 0 }), spackle.UsageError);
});

test("the manual's examples run", async () => {
  for (const page of ["README.md", "docs/javascript.md"]) {
    const blocks = readFileSync(join(source, "../..", page), "utf8").matchAll(/^```js\n([^]*?)^```/gm);
    // A comment that holds a literal is the value of its line.
    const code = [...blocks].map((block) => block[1].replace(/^(.*); +\/\/ (["'[{\d].*)$/gm, "assert.deepEqual($1, $2);")).join("");
    assert.match(code, /assert/);
    writeFileSync(join(folder, "example.js"), `import assert from "node:assert/strict";\n${code}`);
    execFileSync(process.execPath, ["example.js"], { cwd: folder });
  }
});

test("a page that repairs JSON downloads no other language", async (context) => {
  writeFileSync(join(folder, "index.html"), '<script type="importmap">{ "imports": { "spackle": "./node_modules/spackle/lib/index.js" } }</script>');
  const [server, browser] = await Promise.all([serveFolder(folder), launch()]);
  context.after(() => Promise.all([browser.close(), server.close()]));
  const page = await browser.newPage();
  const packs = [];
  page.on("request", (request) => packs.push(...(request.url().match(/\w+(?=\.pack$)/) ?? [])));
  await page.goto(server.address);
  assert.equal(await page.evaluate(async () => (await import("spackle")).repairJson("{'a': 1,")), '{"a": 1}');
  assert.deepEqual(packs, ["json"]);
  const repaired = await page.evaluate(async () => (await import("spackle")).Language.builtin("python").repair("print(1", { top: 3 }).results[0].text);
  assert.deepEqual([repaired, packs], ["print(1)", ["json", "python"]]);
});
