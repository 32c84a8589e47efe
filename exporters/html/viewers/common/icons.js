// Line icons on a grid of 24. Fonts differ too much to be trusted with signs.

import { makeSvg } from "./dom.js";

const PATHS = {
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  plus: "M5 12h14M12 5v14",
  minus: "M5 12h14",
  play: "M8 5v14l11-7z",
  stop: "M7 7h10v10H7z",
  again: "M4 4v5h5M4.5 9A8 8 0 1 1 4.5 15",
  dark: "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z",
};

/** @param {string} path */
export function iconOf(path) {
  const attributes = { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" };
  return makeSvg("svg", attributes, makeSvg("path", { d: path }));
}

/** @param {keyof typeof PATHS} name */
export function icon(name) {
  return iconOf(PATHS[name]);
}

/** Puts an icon first in each element of the page's markup that names one. */
export function addIcons() {
  for (const element of document.querySelectorAll("[data-icon]")) {
    element.prepend(icon(/** @type {keyof typeof PATHS} */ (element.getAttribute("data-icon"))));
  }
}
