// The buttons, fields, dialogs and passing messages that every screen uses.

import { byId, make, onPress } from "../viewers/common/dom.js";
import { iconOf } from "../viewers/common/icons.js";
import { Refusal } from "./api.js";

const TOAST_MS_A_LETTER = 60;
const NOTICED_MS = 600;
const LEAST_TOAST_MS = 3000;

// On a grid of 24, like the viewers' own.
const ICONS = {
  add: "M5 12h14M12 5v14",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v3a1 1 0 0 0 1 1h14a1 1 0 0 0 1-1v-3",
  download: "M12 4v11M7 10l5 5 5-5M5 20h14",
  undo: "M9 14L4 9l5-5M4 9h10a5.5 5.5 0 0 1 0 11h-3",
  redo: "M15 14l5-5-5-5M20 9H10a5.5 5.5 0 0 0 0 11h3",
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  down: "M6 9l6 6 6-6",
  more: "M5 11.5v1M12 11.5v1M19 11.5v1",
  tick: "M5 13l4.5 4.5L19 7",
  turn: "M20 4v5h-5M19.5 9A8 8 0 1 0 19.5 15",
  crop: "M6 2v16h16M2 6h16v16",
  bin: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  dark: "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z",
  drawing: "M4 20V4l16 16zM8 16v-3l3 3z",
  music: "M9 18V5l11-2v13M9 18a3 3 0 1 1-6 0 3 3 0 0 1 6 0M20 16a3 3 0 1 1-6 0 3 3 0 0 1 6 0",
  page: "M6 3h8l5 5v13H6zM14 3v5h5",
  select: "M5 3l14 8-6 2-3 7z",
  box: "M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M12 4v0M12 20v0M4 12v0M20 12v0",
  line: "M5 19L19 5",
  circle: "M20 12a8 8 0 1 1-16 0 8 8 0 0 1 16 0",
  arc: "M4 19A15 15 0 0 1 19 4",
  text: "M5 7V5h14v2M12 5v14M9 19h6",
  split: "M3 15l6-2M15 11l6-2M10 4l4 16",
  size: "M3 7v10M21 7v10M3 12h18M7 9l-3 3 3 3M17 9l3 3-3 3",
  teach: "M3 7v10l18-10v10z",
};

/** @typedef {keyof typeof ICONS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return iconOf(ICONS[name]);
}

/**
 * Tells the user of a refusal. Any other error is a bug, and is left to surface.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say(error.message, true);
  }
}

/**
 * @param {string} words
 * @param {() => unknown} action
 * @param {{icon?: IconName, key?: string, className?: string, title?: string}} [look]
 */
export function button(words, action, look = {}) {
  const { className = "", title = "" } = look;
  const made = make("button", { type: "button", className, title }, make("span", {}, words));
  if (look.icon) made.prepend(icon(look.icon));
  if (look.key) made.append(make("kbd", { ariaHidden: "true" }, look.key));
  onPress(made, () => attempt(action));
  return made;
}

/** @type {(name: IconName, words: string, action: () => unknown, key?: string) => HTMLButtonElement} */
export function iconButton(name, words, action, key) {
  const title = key ? `${words} (${key})` : words;
  const made = make("button", { type: "button", ariaLabel: words, title }, icon(name));
  onPress(made, () => attempt(action));
  return made;
}

/** @type {(words: string, control: HTMLElement) => HTMLElement} */
export const field = (words, control) =>
  make("label", { className: "field" }, make("span", {}, words), control);

/**
 * A text field that acts on Enter, and then hands the keys back to the page.
 * @param {string} value
 * @param {(typed: string) => unknown} action
 */
export function entry(value, action, placeholder = "") {
  const input = make("input", { type: "text", value, placeholder, spellcheck: false });
  input.enterKeyHint = "done";
  input.onkeydown = (event) => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.stopPropagation();
    event.preventDefault();
    if (event.key === "Escape") input.value = value;
    input.blur();
    if (event.key === "Enter") attempt(() => action(input.value));
  };
  return input;
}

/** @param {string} words */
export function say(words, isFault = false) {
  const toast = make("p", { className: isFault ? "fault" : "" }, words);
  toast.onclick = () => toast.remove();
  byId("toasts").replaceChildren(toast);
  setTimeout(() => toast.remove(), LEAST_TOAST_MS + TOAST_MS_A_LETTER * words.length);
}

/**
 * Says what is going on for as long as it takes, unless that is too short to notice.
 * @type {<Value>(words: string, work: Promise<Value>) => Promise<Value>}
 */
export async function during(words, work) {
  const toast = make("p", {}, words);
  const timer = setTimeout(() => byId("toasts").replaceChildren(toast), NOTICED_MS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    toast.remove();
  }
}

/**
 * Resolves to whether it was confirmed. Without words for that, it only informs.
 * @param {string} title
 * @param {(Node | string)[]} content
 * @returns {Promise<boolean>}
 */
export function dialog(title, content, confirming = "") {
  const form = make("form", {}, make("h2", {}, title), ...content);
  const box = make("dialog", { ariaLabel: title }, form);
  const ends = [button(confirming ? "Cancel" : "Close", () => box.close())];
  if (confirming) ends.push(make("button", { className: "primary" }, confirming));
  form.append(make("div", { className: "row ends" }, ...ends));
  form.onsubmit = (event) => {
    event.preventDefault();
    box.close("confirmed");
  };
  box.onkeydown = (event) => event.stopPropagation();
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) => {
    box.onclose = () => {
      box.remove();
      resolve(box.returnValue === "confirmed");
    };
  });
}

/**
 * A list of buttons that drops from `opener`, and closes at any click or Escape.
 * @param {HTMLButtonElement} opener
 * @param {() => HTMLElement[]} items
 */
export function menu(opener, items) {
  const list = make("div", { className: "menu card", popover: "auto" });
  opener.popoverTargetElement = list;
  list.addEventListener("beforetoggle", (event) => {
    if (event.newState === "open") list.replaceChildren(...items());
  });
  list.onclick = () => list.hidePopover();
  return list;
}

/** @type {(words: string, remark: string, action: () => unknown) => HTMLElement} */
export function menuItem(words, remark, action) {
  const item = button(words, action);
  item.append(make("span", { className: "quiet" }, remark));
  return item;
}
