// Reads the package's own files: from the disk in Node.js, and over the network elsewhere.

/** Asked for in this way so that a bundler for browsers sees no import of it. */
const files = /** @type {any} */ (globalThis).process?.getBuiltinModule?.("node:fs");

/** @param {URL} url */
const isOnDisk = (url) => files && url.protocol === "file:";

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function read(url) {
  if (isOnDisk(url)) return files.readFileSync(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.status} ${response.statusText}`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * As `read`, but it blocks until the file has come.
 * @param {URL} url
 * @returns {Uint8Array}
 */
export function readNow(url) {
  if (isOnDisk(url)) return files.readFileSync(url);
  // A page may not ask for bytes in a request that blocks. In this encoding each character is one byte.
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`cannot load ${url}: ${request.status} ${request.statusText}`);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

/** @param {URL} url */
export async function compile(url) {
  return WebAssembly.compile(await read(url));
}
