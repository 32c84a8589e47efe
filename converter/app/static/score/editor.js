// The score editor: its toolbar, its keys, and the panel that follows the selection.

/** @import { Actions } from "../../viewers/common/keys.js" */
/** @import { Editor, Host } from "../work.js" */
/** @import { View } from "./data.js" */
import { make, onPress } from "../../viewers/common/dom.js";
import { icon } from "../../viewers/common/icons.js";
import { actOn } from "../../viewers/common/keys.js";
import { showTip } from "../../viewers/common/tip.js";
import { Player } from "../../viewers/music/player.js";
import { EDIT_KEYS, HELP } from "./commands.js";
import { Desk } from "./desk.js";
import { across, along, nearest } from "./moves.js";
import { sectionsFor } from "./panel.js";
import { group, toolbar } from "./toolbar.js";

const STYLES = ["../../viewers/music/viewer.css", "./editor.css"];

await Promise.all(
  STYLES.map((path) => {
    const link = make("link", { rel: "stylesheet", href: new URL(path, import.meta.url).href });
    return new Promise((resolve) =>
      document.head.appendChild(link).addEventListener("load", resolve),
    );
  }),
);

/** @type {(places: Record<"stage" | "tools" | "panel", HTMLElement>, view: View, host: Host) => Editor} */
export function mount({ stage, tools, panel }, view, host) {
  const desk = new Desk(stage, view, host);
  const { viewer } = desk;
  const player = new Player(viewer, (bar) => {
    playButton.ariaPressed = String(bar !== null);
    if (bar !== null) viewer.reveal({ bar });
  });

  function stop() {
    player.stop();
    playButton.ariaPressed = "false";
  }

  const togglePlay = () =>
    player.playing ? stop() : player.play(desk.selected?.bar ?? 0, desk.view.tempo);

  /** @param {number} steps */
  function resize(steps) {
    viewer.resize(steps);
    if (desk.selected) viewer.reveal(desk.selected);
  }

  /** @type {number | undefined} */
  let drawnFor;

  /** The field that was in use is so again. One that is being typed in is left alone. */
  function drawPanel() {
    const focused = document.activeElement;
    const name = panel.contains(focused) && focused?.getAttribute("name");
    const isTyping = name && focused?.matches("[type=text]");
    if (isTyping && drawnFor === desk.selected?.note.id) return;
    drawnFor = desk.selected?.note.id;
    if (focused instanceof HTMLElement && name) focused.blur();
    panel.replaceChildren(...sectionsFor(desk));
    const again = name && panel.querySelector(`[name="${name}"]`);
    if (again instanceof HTMLElement) again.focus();
    if (again instanceof HTMLInputElement) again.select();
  }

  /** @param {string} kind */
  const typeWords = (kind) => () =>
    panel.querySelector(`[data-kind=${kind}]`)?.closest("input")?.select();

  /** @param {number} way */
  const byBar = (way) => () =>
    desk.move((now, { bar, note }) => nearest(now, bar + way, { ...note, onset: 0 }));

  /** @type {Actions} */
  const keys = {
    ArrowRight: () => desk.move((now, from) => along(now, from, 1)),
    ArrowLeft: () => desk.move((now, from) => along(now, from, -1)),
    "Alt+ArrowDown": () => desk.move((now, from) => across(now, from, 1)),
    "Alt+ArrowUp": () => desk.move((now, from) => across(now, from, -1)),
    "Ctrl+ArrowRight": byBar(1),
    "Ctrl+ArrowLeft": byBar(-1),
    "Ctrl+l": typeWords("lyric"),
    "Ctrl+k": typeWords("harmony"),
    "Ctrl+e": typeWords("direction"),
    " ": togglePlay,
    Escape: () => (player.playing ? stop() : desk.deselect()),
  };
  /** @type {Actions} */
  const editKeys = { s: () => desk.slur() };
  for (const [key, edit] of Object.entries(EDIT_KEYS)) editKeys[key] = () => desk.edit(edit);

  const playButton = viewButton("play", "Play from this bar", togglePlay);
  const sizes = [
    viewButton("minus", "Smaller", () => resize(-1)),
    viewButton("plus", "Larger", () => resize(1)),
  ];
  tools.classList.add("for-score");
  tools.append(...toolbar(desk), group("View", playButton, ...sizes));
  Object.assign(stage, { tabIndex: 0, role: "region", ariaLabel: "The score" });
  // After a choice with the pointer, the arrows are the score's again.
  panel.onpointerdown = ({ target }) => {
    if (target instanceof HTMLSelectElement) target.addEventListener("input", () => target.blur());
  };
  desk.addEventListener("change", drawPanel);
  desk.showDoubt(null);
  stop();
  return {
    update(next) {
      stop();
      desk.update(next);
    },
    showDoubt: (doubt) => desk.showDoubt(doubt),
    keydown: (event) => actOn(event, desk.selected ? { ...editKeys, ...keys } : keys),
    help: HELP,
    destroy() {
      stop();
      showTip();
    },
  };
}

/** @type {(name: Parameters<typeof icon>[0], words: string, action: () => unknown) => HTMLElement} */
function viewButton(name, words, action) {
  const button = make("button", { type: "button", ariaLabel: words, title: words }, icon(name));
  onPress(button, action);
  return button;
}
