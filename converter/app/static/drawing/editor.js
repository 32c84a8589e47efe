// The drawing editor: its tools, its keys, and the panel that follows the selection.

/** @import { Actions } from "../../viewers/common/keys.js" */
/** @import { Tool } from "../../viewers/drawing/viewer.js" */
/** @import { IconName } from "../controls.js" */
/** @import { Editor, Host } from "../work.js" */
/** @import { View } from "./bench.js" */
import { counted, make } from "../../viewers/common/dom.js";
import { actOn } from "../../viewers/common/keys.js";
import { scaleName } from "../../viewers/drawing/lengths.js";
import { switchesPanel } from "../../viewers/drawing/switches.js";
import { DrawingViewer } from "../../viewers/drawing/viewer.js";
import { attempt, button, entry, field } from "../controls.js";
import { actionsOn, curesFor } from "./actions.js";
import { Bench } from "./bench.js";
import { closeUps } from "./closeup.js";
import { Letterer } from "./lettering.js";
import { mmPer, Pencil, Sizer, Splitter } from "./picking.js";
import { properties } from "./properties.js";
import { Selector } from "./selecting.js";
import { Teacher } from "./teaching.js";

/** @typedef {Tool & {hint: string, reset(): void, panel?(): HTMLElement[]}} EditingTool */

const HELP = [
  ["V, B", "Select by click, or by box"],
  ["L, C, A", "Draw a line, a circle or an arc"],
  ["S", "Split"],
  ["M", "Set the true size"],
  ["Y", "Teach a symbol"],
  ["Delete", "Delete the selection"],
  ["J", "Join it, or close it"],
  ["T", "It is text, or it is not; with nothing selected, box some text"],
  ["F2", "Edit its text"],
  ["Escape", "Drop the tool, or the selection"],
  ["Arrows, Space", "Move the sheet, and click its centre"],
  ["+, −, 0", "Zoom in, out and to the whole sheet"],
  ["X", "Show the scan alone"],
];

/** @type {(places: Record<"stage" | "tools" | "panel", HTMLElement>, view: View, host: Host) => Editor} */
export function mount({ stage, tools, panel }, view, host) {
  const viewer = new DrawingViewer(stage);
  const bench = new Bench(viewer, host);
  const [hint, details] = [
    make("p", { className: "hint" }),
    make("section", { className: "details" }),
  ];
  const facts = make("p", { className: "quiet facts" });
  /** @type {[IconName, string, string, EditingTool][]} */
  const kit = [
    ["select", "Select", "V", new Selector(bench, false)],
    ["box", "Box", "B", new Selector(bench, true)],
    ["line", "Line", "L", new Pencil(bench, "line")],
    ["circle", "Circle", "C", new Pencil(bench, "circle")],
    ["arc", "Arc", "A", new Pencil(bench, "arc")],
    ["text", "Text", "T", new Letterer(bench, askForText)],
    ["split", "Split", "S", new Splitter(bench)],
    ["size", "Size", "M", new Sizer(bench)],
    ["teach", "Teach", "Y", new Teacher(bench)],
  ];
  const buttons = kit.map(([icon, words, key, each]) =>
    button(words, () => take(each), { icon, title: `${words} (${key})` }),
  );
  let tool = kit[0][3];

  /** @param {EditingTool} next */
  function take(next) {
    tool.reset();
    viewer.tool = tool = next;
    for (const [n, each] of buttons.entries()) each.ariaPressed = `${kit[n][3] === tool}`;
    bench.select(tool instanceof Selector ? viewer.selection : []);
  }

  /**
   * The field opens at once, and what the scan seems to say arrives unless the user is quicker.
   * @param {number[][]} area
   */
  async function askForText(area = []) {
    const entities = [...viewer.selection];
    const input = entry("", (text) => bench.correct({ type: "maketext", entities, text, area }));
    details.replaceChildren(make("h2", {}, "What does it say?"), field("Text", input));
    input.focus();
    const guess = bench.view.tiles ? await host.ask({ type: "read", entities, area }) : "";
    if (input.value || document.activeElement !== input) return;
    input.value = guess;
    input.select();
  }

  function drawPanel() {
    hint.textContent = tool.hint;
    facts.textContent = factsOf(bench.view);
    details.replaceChildren(...(tool.panel?.() ?? properties(bench, actionsOn(bench, askForText))));
    details.querySelector("[autofocus]")?.closest("input")?.focus();
  }

  function keys() {
    const { Enter, ...moves } = viewer.keys;
    /** @type {Actions} */
    const actions = { ...moves, Enter, " ": Enter };
    for (const [, , key, each] of kit) actions[key.toLowerCase()] = () => take(each);
    for (const { key, run } of actionsOn(bench, askForText)) {
      if (key) actions[key.length > 1 ? key : key.toLowerCase()] = () => attempt(run);
    }
    if (actions.Delete) actions.Backspace = actions.Delete;
    actions.F2 = () => details.querySelector("input:not([list])")?.closest("input")?.select();
    actions.Escape = () => (tool === kit[0][3] ? bench.select([]) : take(kit[0][3]));
    return actions;
  }

  viewer.show(view);
  const marks = stage.querySelector("[role=application]");
  if (marks?.ariaLabel) marks.ariaLabel = marks.ariaLabel.replace("Enter", "Space"); // Enter accepts
  tools.append(
    make("div", { className: "kit", role: "group", ariaLabel: "Tools" }, ...buttons),
    hint,
  );
  panel.append(details, switchesPanel(viewer), facts);
  bench.addEventListener("change", drawPanel);
  bench.addEventListener(
    "change",
    () => details.firstChild && details.scrollIntoView({ block: "nearest" }),
  );
  take(tool);
  return {
    update(next) {
      viewer.show(next);
      drawPanel();
    },
    showDoubt(doubt) {
      bench.doubt = doubt;
      viewer.goTo(doubt?.kind === "scale" ? null : doubt);
      if (doubt?.kind === "scale") viewer.viewport.fit();
      if (doubt) bench.select([]);
    },
    pictureOf: closeUps(bench),
    choicesFor: (doubt) => curesFor(bench, doubt),
    keydown: (event) => actOn(event, keys()),
    leavesDigits: true,
    help: HELP,
    destroy: () => tool.reset(),
  };
}

/** @param {View} view */
function factsOf({ entities, size, units, scale }) {
  const sides = size.map((mm) => (+(mm / mmPer(units)).toPrecision(4)).toLocaleString("en"));
  const count = counted(entities.length, "entity", "entities");
  return `${count} · ${sides.join(" × ")} ${units} · ${scaleName(scale)}`;
}
