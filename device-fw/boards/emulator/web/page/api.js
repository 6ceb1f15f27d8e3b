// Requests to the emulator.

/** The emulator's reason for not doing something. */
export class Refusal extends Error {}

/**
 * @param {string} route
 * @param {object | string} [body] Makes the request a POST. An object is sent as JSON.
 * @returns {Promise<Response>}
 * @throws {Refusal}
 */
export async function request(route, body) {
  const post = { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) };
  const response = await fetch(route, body === undefined ? {} : post).catch(() => null);
  if (response?.ok) return response;
  throw new Refusal(response ? (await response.text()).trim() : "The emulator has stopped.");
}

/**
 * Waits for some work. If it is refused, `notice` shows why; if not, `notice` is hidden.
 * @param {HTMLElement} notice
 * @param {Promise<unknown>} work
 * @returns {Promise<boolean>} Whether it was done.
 */
export async function attempt(notice, work) {
  try {
    await work;
    notice.hidden = true;
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    Object.assign(notice, { textContent: error.message, hidden: false });
    return false;
  }
}
