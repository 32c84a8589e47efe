// The buttons above the score. Each shows what the selected note is, and changes it.

/** @import { Command } from "./commands.js" */
/** @import { Desk } from "./desk.js" */
import { capitalised, make, makeSvg, onPress } from "../../viewers/common/dom.js";
import { ON_TOOLBAR } from "./commands.js";

/** @param {Desk} desk */
export const toolbar = (desk) =>
  Object.entries(ON_TOOLBAR).map(([name, commands]) =>
    group(name, ...commands.map((command) => buttonFor(desk, command))),
  );

/** @type {(name: string, ...buttons: HTMLElement[]) => HTMLElement} */
export const group = (name, ...buttons) =>
  make("div", { className: "palette", role: "group", ariaLabel: name }, ...buttons);

/** @type {(desk: Desk, command: Command) => HTMLElement} */
function buttonFor(desk, { words, key, edit, sign = "", solid = "", isOn }) {
  const picture = makeSvg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
    makeSvg("path", { d: sign }),
    makeSvg("path", { d: solid, fill: "currentColor" }),
  );
  const title = `${words} (${capitalised(key.replace("Arrow", ""))})`;
  const button = make("button", { type: "button", ariaLabel: words, title }, picture);
  onPress(button, () => desk.edit(edit));
  desk.addEventListener("change", () => {
    button.disabled = !desk.selected;
    if (isOn) button.ariaPressed = String(Boolean(desk.selected && isOn(desk.selected.note)));
  });
  return button;
}
