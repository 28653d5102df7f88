// The playground in headless Chromium. SPACKLE names the binary and CHROMIUM the browser, if it is not on the PATH.
// With SCREENSHOT set to a path, the picture for the README is saved there.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

let server, browser, address;

before(async () => {
  const binary = process.env.SPACKLE ?? "target/debug/spackle";
  server = spawn(binary, ["serve", "--port", "0", "--timeout", "20s"], { stdio: ["ignore", "pipe", "inherit"] });
  [address] = String(await once(server.stdout, "data")).match(/http:\S+/);
  const executablePath = process.env.CHROMIUM ?? String(execFileSync("which", ["chromium"])).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  server?.kill();
  await browser?.close();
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
  const page = await open(context);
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

test("the page fits a desktop and a phone", async (context) => {
  for (const viewport of [{ width: 1440, height: 860 }, { width: 390, height: 800 }]) {
    const state = { example: "ml", input: "let rec f n = if n < 1 then 1 n * f ( n - 1 ) in f 2" };
    const page = await open(context, state, { viewport });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
    if (process.env.SCREENSHOT && viewport.width > 1000) await page.screenshot({ path: process.env.SCREENSHOT });
  }
});
