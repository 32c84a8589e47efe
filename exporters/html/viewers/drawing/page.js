// The drawing's review page: its controls, and how they are wired together.

/** @import { DrawingData } from "./data.js" */
import { byId, counted, onPress } from "../common/dom.js";
import { addIcons } from "../common/icons.js";
import { onKeys } from "../common/keys.js";
import { noticeOf } from "../common/notices.js";
import { readData } from "../common/packed.js";
import { followTheme, toggleDark } from "../common/theme.js";
import { DoubtList } from "./doubts.js";
import { Inspector } from "./inspector.js";
import { scaleName } from "./lengths.js";
import { Ruler } from "./ruler.js";
import { switchesPanel } from "./switches.js";
import { Teacher } from "./teacher.js";
import { DrawingViewer } from "./viewer.js";

followTheme();
addIcons();

/** @type {DrawingData} */
const data = await readData();
const viewer = new DrawingViewer(byId("stage"));
viewer.show(data);
const doubts = new DoubtList(viewer);
const [ruler, teacher] = [new Ruler(viewer), new Teacher(data)];
const TOOL_NAMES = ["point", "measure", "teach"];

/** @param {string} name */
function chooseTool(name) {
  if (byId(`tool-${name}`, HTMLButtonElement).disabled) return;
  viewer.tool = { measure: ruler, teach: teacher }[name] ?? new Inspector(viewer);
  for (const each of TOOL_NAMES) {
    byId(`tool-${each}`).ariaPressed = String(each === name);
    document.getElementById(each)?.toggleAttribute("hidden", each !== name);
  }
  byId("details").scrollTo(0, 0);
}

function stateFacts() {
  const { size, scale, units, entities } = data;
  const sides = size.map((mm) =>
    units === "in" ? (mm / 25.4).toFixed(1) : Math.round(mm).toLocaleString("en"),
  );
  const count = counted(entities.length, "entity", "entities");
  byId("title").textContent = data.title;
  byId("facts").textContent = `${count} · ${sides.join(" × ")} ${units} · ${scaleName(scale)}`;
  byId("warnings").replaceWith(noticeOf(data.warnings));
  byId("switches").replaceWith(switchesPanel(viewer));
  byId("no-scan").hidden = Boolean(data.tiles);
  byId("tool-teach", HTMLButtonElement).disabled = !data.scanArguments;
}

onKeys(() => ({
  ...viewer.keys,
  Escape: () => {
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    chooseTool("point");
  },
  n: () => doubts.step(1),
  p: () => doubts.step(-1),
  v: () => chooseTool("point"),
  m: () => chooseTool("measure"),
  t: () => chooseTool("teach"),
  d: toggleDark,
}));
for (const name of TOOL_NAMES) onPress(byId(`tool-${name}`), () => chooseTool(name));
for (const command of document.querySelectorAll(".command")) {
  command.querySelector("button")?.addEventListener("click", () => {
    getSelection()?.selectAllChildren(command.children[0]);
    document.execCommand("copy"); // the clipboard API is refused to some pages opened from mail
  });
}

stateFacts();
chooseTool("point");
document.body.toggleAttribute("data-ready");
