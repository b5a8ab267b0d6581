// Talking to the server.

/** @import { Command, Pulse } from "./types.js" */

const RETRY_MS = 700;

/**
 * @param {string} path
 * @param {object | Blob} [body] Sent by POST if it is given.
 * @returns {Promise<any>} Rejected with the server's own words if it refuses.
 */
export async function ask(path, body) {
  const raw = body instanceof Blob;
  const headers = { "Content-Type": raw ? "application/octet-stream" : "application/json" };
  const request = body && { method: "POST", headers, body: raw ? body : JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, request).catch(() => {
    throw new Error("wfm does not answer. Check that it is still running.");
  });
  const answer = await response.json();
  if (answer?.error) throw new Error(answer.error.charAt(0).toUpperCase() + answer.error.slice(1));
  return answer;
}

/** @param {Command} command */
export const send = (command) => ask("command", command);

/**
 * Listens to the server for as long as the page lives, calling again whenever the line drops.
 * @param {(pulse: Pulse) => void} heard
 * @param {(connected: boolean) => void} line
 */
export function listen(heard, line) {
  const socket = new WebSocket(`ws://${location.host}/api/events`);
  socket.onopen = () => line(true);
  socket.onmessage = (event) => heard(JSON.parse(event.data));
  socket.onclose = () => {
    line(false);
    setTimeout(() => listen(heard, line), RETRY_MS);
  };
}
