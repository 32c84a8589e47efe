// Data as it travels inside a page.

import { byId } from "./dom.js";

/** @param {string} text */
export function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Blob([bytes]);
}

export function readData() {
  const packed = fromBase64(byId("data").textContent).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).json();
}
