// Keys by name: "n", "ArrowUp", "Shift+ArrowUp", "Ctrl+z". Ctrl also stands for a Mac's Command.

/** @typedef {Record<string, (event: KeyboardEvent) => unknown>} Actions */

/**
 * @param {() => Actions} actionsNow
 * @param {AbortSignal} [signal]
 */
export function onKeys(actionsNow, signal) {
  addEventListener("keydown", (event) => actOn(event, actionsNow()), { signal });
}

/**
 * Runs the key's action, unless the control in focus needs the key. Says whether it did.
 * @param {KeyboardEvent} event
 * @param {Actions} actions
 */
export function actOn(event, actions) {
  if (event.target instanceof Element && needsKey(event.target, event.key)) return false;
  const held = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.altKey ? "Alt+" : ""}`;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const action = (event.shiftKey && actions[`${held}Shift+${key}`]) || actions[held + key];
  if (!action) return false;
  event.preventDefault();
  action(event);
  return true;
}

/**
 * A control keeps only the keys that it can use, so that the page's keys outlive a visit to it.
 * @param {Element} control
 * @param {string} key
 */
function needsKey(control, key) {
  if (key === "Escape") return false;
  if (control.matches("[type=number]")) return !/^[a-z ]$/i.test(key);
  if (control.matches("select")) return ["ArrowUp", "ArrowDown", "Enter"].includes(key);
  if (control.matches("[type=range]")) return key.startsWith("Arrow");
  if (control.matches("button, summary, a, [type=checkbox], [type=radio]")) {
    return key === " " || key === "Enter";
  }
  return control.matches("input, textarea");
}
