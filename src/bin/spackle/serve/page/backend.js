// Asks `spackle serve`. The static site has a module of this name that asks a worker instead.

/** @returns {Promise<{ notations: OfferedNotation[], examples: Example[] }>} */
export async function menus() {
  const [notations, examples] = await Promise.all(["notations", "languages"].map(async (route) => (await fetch(`api/${route}`)).json()));
  return { notations, examples };
}

/**
 * @param {string} route
 * @param {Query} query
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export function request(route, query, signal) {
  return fetch(`api/${route}`, { method: "POST", body: JSON.stringify(query), signal })
    .then(async (response) => (response.ok ? response.json() : { message: await response.text() }))
    .catch(() => ({ message: "The server does not answer. Is `spackle serve` still running?" }));
}
