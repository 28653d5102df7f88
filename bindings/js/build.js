// Builds `dist/`: the WebAssembly module, and one file for each built-in language with a lexer.
// SPACKLE_PROFILE names another Cargo profile than `small`.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32, deflateRawSync } from "node:zlib";

const TARGET = "wasm32-unknown-unknown";
const STACK_BYTES = 4 << 20;
/** The magic bytes and the version of a model file. Its checksum follows. */
const MODEL_HEAD = 12;
/** The byte after that, in a model that is not deflated. */
const STORED = 0xff;
/** The built-in languages that are a locale of another. */
const LOCALES = { json5: ["json", "json5"], jsonc: ["json", "comments"], jsonl: ["json", "lines"] };

const here = fileURLToPath(new URL(".", import.meta.url));
const root = resolve(here, "../..");
const dist = join(here, "dist");

/** The `cargo` that can build for the target, with what it needs for that. */
function toolchain() {
  const libraries = execFileSync("rustc", ["--print", "target-libdir", "--target", TARGET], { encoding: "utf8" });
  if (existsSync(libraries.trim())) return { cargo: "cargo", flags: [], env: {} };
  // Debian's `rustc-web` has no such target, but can build the standard library for it.
  const linker = existsSync("/usr/bin/cargo") && readdirSync("/usr/bin").findLast((name) => /^wasm-ld-\d+$/.test(name));
  if (!linker) throw new Error(`Rust cannot build for WebAssembly yet; run \`rustup target add ${TARGET}\``);
  const env = { RUSTC: "/usr/bin/rustc", RUSTC_BOOTSTRAP: "1", CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker };
  return { cargo: "/usr/bin/cargo", flags: ["-Zbuild-std=std,panic_abort"], env };
}

function buildModule() {
  const { cargo, flags, env } = toolchain();
  const profile = process.env.SPACKLE_PROFILE ?? "small";
  // A folder of its own, since the compiler may not be the one that builds the rest.
  const folder = join(resolve(root, process.env.CARGO_TARGET_DIR ?? "target"), "wasm");
  const command = ["build", "--locked", "-p", "spackle-wasm", "--target", TARGET, "--profile", profile];
  const rustflags = `--cfg getrandom_backend="custom" -C strip=symbols -C link-arg=-zstack-size=${STACK_BYTES}`;
  execFileSync(cargo, [...command, "--target-dir", folder, ...flags], {
    cwd: root,
    // `npm pack` prints the name of the tarball, and nothing else should be on standard output.
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env, RUSTFLAGS: rustflags },
  });
  copyFileSync(join(folder, TARGET, profile === "dev" ? "debug" : profile, "spackle_wasm.wasm"), join(dist, "spackle.wasm"));
}

/**
 * A model that is stored for a quick start, compressed for a quick download.
 * @param {Buffer} model
 */
function compressed(model) {
  if (model[MODEL_HEAD + 4] !== STORED) return model;
  const body = deflateRawSync(model.subarray(MODEL_HEAD + 5), { level: 9 });
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(body));
  return Buffer.concat([model.subarray(0, MODEL_HEAD), checksum, body]);
}

function packLanguages() {
  const grammars = join(root, "grammars");
  const names = readdirSync(grammars).sort();
  const packs = names.filter((name) => existsSync(join(grammars, name, `${name}.toml`))).map((name) => {
    const files = ["toml", "lark", "model"].map((extension) => `${name}.${extension}`);
    const contents = files.map((file) => readFileSync(join(grammars, name, file)));
    const parts = [contents[0], contents[1], compressed(contents[2])];
    writeFileSync(join(dist, `${name}.pack`), Buffer.concat(parts));
    const lengths = JSON.stringify(files.map((file, index) => [file, parts[index].length]));
    // Bundlers find a file only by this very form of URL.
    return `  ${name}: { url: new URL("./${name}.pack", import.meta.url), files: ${lengths} },\n`;
  });
  // `cfg-line.cfg` describes the notation, and is no built-in language.
  const small = names.filter((name) => name.endsWith(".cfg") && name !== "cfg-line.cfg");
  const sources = small.map((name) => [name.slice(0, -".cfg".length), readFileSync(join(grammars, name), "utf8")]);
  writeFileSync(
    join(dist, "files.js"),
    `export const wasm = new URL("./spackle.wasm", import.meta.url);
/** @type {Record<string, { url: URL, files: [string, number][] }>} */
export const packs = {\n${packs.join("")}};
/** @type {Record<string, string[]>} */
export const locales = ${JSON.stringify(LOCALES)};
/** @type {Record<string, string>} */
export const grammars = ${JSON.stringify(Object.fromEntries(sources))};
`,
  );
}

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
buildModule();
packLanguages();
for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(join(root, name), join(dist, name));
