// The playground in headless Chromium, as `spackle serve` gives it. SPACKLE names the binary. With SITE set to a
// folder, the static site there is tested instead. With SCREENSHOT set to a path, the picture for the README is saved there.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { launch, serveFolder } from "./support.js";

let server, browser, address;

async function serve() {
  const binary = process.env.SPACKLE ?? "target/debug/spackle";
  const child = spawn(binary, ["serve", "--port", "0", "--timeout", "20s"], { stdio: ["ignore", "pipe", "inherit"] });
  return { address: String(await once(child.stdout, "data")).match(/http:\S+/)[0], close: () => child.kill() };
}

before(async () => {
  server = await (process.env.SITE ? serveFolder(process.env.SITE) : serve());
  address = server.address;
  browser = await launch();
});

after(async () => {
  await browser?.close();
  server?.close();
});

const settled = (page) => page.locator("body[aria-busy=false]").waitFor();

/** Opens the page in a state, and fails the test on any error in the page or any request to another server. */
async function open(context, state = {}, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, ...options });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(address) || problems.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(`${address}#${new URLSearchParams(state)}`);
  await settled(page);
  return page;
}

test("a click applies a repair, and the fragments become a tree", async (context) => {
  const page = await open(context, { example: "dyck2", input: "( ) ( [ )" });
  assert.equal(await page.textContent("#tree-title"), "Fragments");
  assert.deepEqual(await page.locator("#tree .stray text").allTextContents(), ["(", "[", ")"]);
  await page.locator("#results button", { has: page.locator("ins", { hasText: "]" }) }).first().click();
  await settled(page);
  assert.equal(await page.inputValue("#input"), "( ) ( [ ] )");
  assert.match(await page.textContent("#results"), /in the language/);
  assert.equal(await page.textContent("#tree-title"), "Parse tree");
  await page.keyboard.press("Control+z");
  assert.equal(await page.inputValue("#input"), "( ) ( [ )");
});

test("the keyboard alone picks a completion", async (context) => {
  const page = await open(context, { example: "dyck2", input: "_ _" });
  for (const key of ["Alt+ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.inputValue("#input"), "[ ]");
  await page.keyboard.type(" ( _");
  await settled(page);
  await page.keyboard.press("Control+Enter");
  assert.equal(await page.inputValue("#input"), "[ ] ( )");
});

test("the URL holds an edited grammar and its input", async (context) => {
  const page = await open(context, { example: "ml" });
  await page.fill("#grammar", "S -> é 😀 | é & 😀");
  await page.fill("#input", "é _ 😀");
  await settled(page);
  await page.reload();
  await settled(page);
  assert.deepEqual(await page.locator("#results code").allTextContents(), ["é & 😀"]);
});

test("a broken grammar shows its fault and a fix", async (context) => {
  const page = await open(context, { grammar: "S -> a T\nT => b\n", notation: "cfg", input: "a _" });
  assert.match(await page.textContent("#faults"), /^2:1 /);
  await page.locator("#grammar-fixes button").first().click();
  await settled(page);
  assert.equal(await page.inputValue("#grammar"), "S -> a T\nT -> b\n");
  assert.deepEqual(await page.locator("#results code").allTextContents(), ["a b"]);
});

test("the matrix shows what each pass removes", async (context) => {
  const page = await open(context, { example: "dyck2", input: "( _ _ [ _ _ ] )" });
  const left = await page.locator("#matrix .live").count();
  await page.locator("#passes label").first().click();
  assert.ok((await page.locator("#matrix .live").count()) > left);
  await page.locator("#passes label", { hasText: "length" }).click();
  assert.ok((await page.locator("#matrix .lost, #matrix circle").count()) > 0);
});

test("with a lexer the matrix waits until it is asked for", async (context) => {
  const page = await open(context, { example: "json", input: "[1 2]" });
  assert.equal(await page.locator("#matrix svg").count(), 0);
  await page.click("#matrix button");
  await page.waitForSelector("#matrix svg");
});

test("every example has results", async (context) => {
  const page = await open(context);
  for (const name of await page.locator("#example option").allTextContents()) {
    await page.selectOption("#example", name);
    await settled(page);
    assert.ok((await page.locator("#results button").count()) > 0, name);
  }
});

test("markup in a grammar or an input stays text", async (context) => {
  const markup = "<img/src=x><b>bold</b>";
  const page = await open(context, { grammar: `S -> ${markup} a\n${markup}T -> b`, notation: "cfg", input: `a ${markup}` });
  assert.ok((await page.textContent("#results")).includes(markup));
  assert.equal(await page.locator("main img, main b").count(), 0);
});

test("the theme follows the system until it is chosen", async (context) => {
  const page = await open(context, {}, { colorScheme: "dark" });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.click("#theme");
  await page.reload();
  await settled(page);
  assert.notEqual(await background(), dark);
});

test("it opens on broken Python, with each line of a repair apart and a confidence", async (context) => {
  const page = await open(context);
  const first = page.locator("#results button").first();
  assert.deepEqual(await first.locator("[data-line]").evaluateAll((rows) => rows.map((row) => row.dataset.line)), ["1", "5"]);
  assert.match(await first.locator(".confidence").textContent(), /^\d+%$/);
  assert.equal(await page.textContent("#results-title"), "Repairs", "`for _ in` has no hole");
  assert.equal(await page.textContent("#input-panel .numbers"), "1\n2\n3\n4\n5\n6");
});

test("an edited grammar keeps its language file, or says that it cannot", async (context) => {
  const page = await open(context, { example: "python", input: "if x:\n    print(f'{x}')\n" });
  await page.fill("#grammar", `\n${await page.inputValue("#grammar")}`);
  await settled(page);
  assert.match(await page.textContent("#results"), /in the language/);
  await page.fill("#grammar", 'start: "a"+');
  await settled(page);
  assert.match(await page.textContent("#faults"), /language file/);
});

test("a schema guides JSON, and a lossy repair is marked", async (context) => {
  const page = await open(context, { example: "json", input: 'Sure: {"size": "3"}' });
  await page.fill("#schema", '{ "properties": { "size": { "type": "integer" } } }');
  await settled(page);
  assert.equal(await page.locator("#results button").first().locator(".badges .lossy").count(), 1);
  await page.locator("#results button").first().click();
  assert.equal(await page.inputValue("#input"), '{"size": 3}');
  await page.fill("#schema", '{ "type": 1 }');
  await settled(page);
  assert.match(await page.textContent("#results"), /schema has an error/);
});

test("ANTLR, ABNF and GBNF grammars load", async (context) => {
  const grammars = { g4: "grammar G; s: '(' 'a' ')' EOF;", abnf: 's = "(" %x61 ")"', gbnf: 'root ::= "(" "a" ")"' };
  for (const [notation, grammar] of Object.entries(grammars)) {
    const page = await open(context, { grammar, notation, input: "(a" });
    assert.equal(await page.locator("#results code").first().textContent(), "(a)", notation);
  }
});

test("Tab indents, and leaves the editor after Escape", async (context) => {
  const page = await open(context, { example: "python", input: "a\nb" });
  for (const key of ["Control+a", "Tab", "Tab", "Shift+Tab"]) await page.keyboard.press(key);
  assert.equal(await page.inputValue("#input"), "    a\n    b");
  for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
  assert.notEqual(await page.evaluate(() => document.activeElement.id), "input");
});

test("the page fits a desktop and a phone, with all of a long input and of its tree", async (context) => {
  const isWhole = (part) => part.scrollHeight <= part.clientHeight && part.scrollWidth <= part.clientWidth;
  for (const viewport of [{ width: 1440, height: 860 }, { width: 390, height: 800 }]) {
    const page = await open(context, {}, { viewport });
    if (process.env.SCREENSHOT && viewport.width > 1000) {
      await page.click("#matrix button");
      await page.waitForSelector("#matrix svg");
      await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
    }
    await page.fill("#input", "x = f(1)\n".repeat(18));
    await settled(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    for (const part of ["#input-panel .editor", "#tree"]) assert.ok(await page.locator(part).evaluate(isWhole), part);
  }
});
