// Requests that need the captain key.

import { adoptFromAddress, recall } from "./memory.js";

adoptFromAddress("captain");

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * Returns the server's answer, or throws a Refusal that says why not.
 * @param {string} path
 * @param {unknown} [body] Makes it a POST.
 */
export async function askAsCaptain(path, body) {
  const key = (recall("captain") ?? "").replace(/[^ -~]/g, "?");
  const answer = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json" },
    body: body instanceof Blob ? body : body ? JSON.stringify(body) : null,
  }).catch(() => {
    throw new Refusal("The station does not answer.", 0);
  });
  if (answer.ok) return answer;
  const { message } = await answer.json().catch(() => ({ message: answer.statusText }));
  throw new Refusal(message, answer.status);
}
