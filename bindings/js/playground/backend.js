// Asks a worker, in place of the module of this name that asks `spackle serve`.

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });

/** The worker says so once it has loaded. A message that is sent before then would be lost. */
const ready = new Promise((resolve) => {
  worker.addEventListener("message", () => resolve(true), { once: true });
  worker.addEventListener("error", () => resolve(false), { once: true });
});

/**
 * The worker takes one question at a time, so that one which is no longer wanted never reaches it.
 * @type {Promise<unknown>}
 */
let latest = ready;

/** @returns {Promise<{ notations: OfferedNotation[], examples: Example[] }>} */
export async function menus() {
  return (await fetch(new URL("./menus.json", import.meta.url))).json();
}

/**
 * @param {string} route
 * @param {Query} query
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export function request(route, query, signal) {
  const ask = async () => {
    if (!(await ready)) return { message: "This browser could not load the WebAssembly module." };
    if (signal.aborted) return null;
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ route, query }, [port2]);
    return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  };
  latest = latest.then(ask);
  return latest;
}
