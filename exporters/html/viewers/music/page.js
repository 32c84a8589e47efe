// The score's review page: its controls, and how they are wired together.

/** @import { Actions } from "../common/keys.js" */
/** @import { ScoreData, StandData } from "./data.js" */
import { byId, clamp, counted, make, onPress } from "../common/dom.js";
import { addIcons, icon } from "../common/icons.js";
import { onKeys } from "../common/keys.js";
import { recall, remember } from "../common/memory.js";
import { noticeOf } from "../common/notices.js";
import { readData } from "../common/packed.js";
import { followTheme, isDark, toggleDark } from "../common/theme.js";
import { keepAwake } from "./awake.js";
import { Player } from "./player.js";
import { Stand } from "./stand.js";
import { ScoreViewer } from "./viewer.js";

const STAND_SIZE_STEP = 1.15;
const NO_SCAN =
  "Made from a saved result. Convert the scan itself to compare it, and for the stand.";

followTheme();
addIcons();

/** @type {ScoreData & {stand: StandData | null}} */
const data = await readData();
const { bars } = data;
const doubtful = bars.flatMap((bar, index) => (bar.doubts.length ? [index] : []));
const [tempo, part] = [byId("tempo", HTMLInputElement), byId("part", HTMLSelectElement)];
const memoryName = `score ${location.pathname} ${data.title} ${bars.length}`;
let view = "review";
let current = -1; // the bar that is selected
let currentNote = -1; // of that bar, when keys step through its notes
let playedFrom = 0;

const viewer = new ScoreViewer(byId("review"), ({ bar }) => goToBar(bar, false));
const stand =
  data.stand &&
  new Stand(byId("stand"), data, data.stand, (bar) => {
    current = bar;
    save();
  });
const player = new Player(viewer, (bar) => {
  select(bar ?? playedFrom, true);
  labelPlayButton();
});

function settings() {
  const [size, byHalves] = [stand?.size ?? 1, stand?.byHalves ?? false];
  return {
    view,
    bar: current,
    size,
    byHalves,
    zoom: viewer.zoom,
    tempo: tempo.value,
    part: part.value,
  };
}

const save = () => remember(memoryName, settings());

function restore() {
  const saved = { ...settings(), ...recall(memoryName, {}) };
  [current, viewer.zoom, tempo.value, part.value] = [
    saved.bar,
    saved.zoom,
    saved.tempo,
    saved.part,
  ];
  viewer.resize(0);
  if (stand) [stand.size, stand.byHalves] = [saved.size, saved.byHalves];
  byId("halves").ariaPressed = String(saved.byHalves);
  chooseView(stand && (location.hash === "#stand" || saved.view === "stand") ? "stand" : "review");
}

/** @type {(bar: number, scroll: boolean) => void} */
function select(bar, scroll) {
  [current, currentNote] = [bar, -1];
  viewer.selectBar(bar);
  viewer.ring(player.playing ? [] : bars[bar].rings.map((box) => ({ bar, box })));
  if (scroll) viewer.reveal({ bar });
  const { doubts, number, movement } = bars[bar];
  const name =
    bars.at(-1)?.movement === 1 ? `Bar ${number}` : `Movement ${movement}, bar ${number}`;
  byId("status").textContent = name + (doubts.length ? `: ${doubts.join("; ")}` : "");
}

/** @param {number | undefined} bar */
function goToBar(bar, scroll = true) {
  if (bar === undefined || !bars[bar]) return;
  current = bar;
  if (view === "stand") stand?.goTo(bar);
  else select(bar, scroll);
  if (player.playing) play(bar);
  save();
}

/** @param {number} step */
function stepNote(step) {
  if (current < 0) goToBar(0);
  const notes = bars[current]?.notes.toSorted((a, b) => a.onset - b.onset) ?? [];
  if (!notes.length) return;
  currentNote = (Math.max(currentNote, step < 0 ? 0 : -1) + step + notes.length) % notes.length;
  viewer.describe({ bar: current, note: notes[currentNote] });
}

/** @param {number} bar */
function play(bar, from = bar) {
  if (!bars.length) return;
  playedFrom = from;
  const quartersAMinute = clamp(tempo.valueAsNumber || data.tempo, 20, 320);
  player.play(bar, quartersAMinute, part.value ? Number(part.value) : null);
}

function stop() {
  player.stop();
  labelPlayButton();
}

function labelPlayButton() {
  const word = player.playing ? "Stop" : "Play";
  if (byId("play").ariaLabel === word) return;
  const label = make("span", { className: "wide-only" }, word);
  byId("play").replaceChildren(icon(player.playing ? "stop" : "play"), label);
  byId("play").ariaLabel = word;
}

/** @param {string} name */
function chooseView(name) {
  if (name === "stand" && !stand) return;
  view = name;
  stop();
  for (const each of ["review", "stand"]) {
    byId(each).hidden = each !== name;
    byId(`view-${each}`).ariaPressed = String(each === name);
  }
  for (const control of document.querySelectorAll("[data-view]")) {
    control.toggleAttribute("hidden", control.getAttribute("data-view") !== name);
  }
  byId("status").textContent = "";
  byId("review").focus(); // so that keys scroll it
  keepAwake(name === "stand");
  goToBar(current);
  save();
}

/** @param {number} steps */
function resize(steps) {
  if (stand && view === "stand") {
    stand.size = clamp(stand.size * STAND_SIZE_STEP ** steps, 0.4, 4);
    stand.reflow();
  } else {
    viewer.resize(steps);
    viewer.reveal({ bar: current });
  }
  save();
}

/**
 * Takes "12", or "2:12" for a bar of the second movement.
 * @param {Event} event
 */
function goToTypedBar(event) {
  event.preventDefault();
  const field = byId("bar-number", HTMLInputElement);
  const [number, movement] = field.value.split(/[:.]/).map(Number).reverse();
  const wanted = movement ?? bars[Math.max(current, 0)]?.movement;
  const bar = bars.findIndex((each) => each.number === number && each.movement === wanted);
  byId("status").textContent = bar < 0 ? `There is no bar ${field.value}.` : "";
  if (bar < 0) return field.select();
  field.value = "";
  field.blur();
  goToBar(bar);
}

function switchDark() {
  toggleDark();
  byId("dark").ariaPressed = String(isDark());
}

function toggleHalves() {
  if (!stand) return;
  stand.byHalves = !stand.byHalves;
  byId("halves").ariaPressed = String(stand.byHalves);
  stand.reflow();
  save();
}

function stateFacts() {
  const notes = bars.flatMap((bar) => bar.notes).filter(({ midi }) => midi !== null);
  const facts = [data.composer, counted(bars.length, "bar"), counted(notes.length, "note")];
  byId("title").textContent = data.title;
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
  byId("next-doubt").append(`${doubtful.length || "None"} to check`);
  for (const id of ["next-doubt", "previous-doubt"])
    byId(id).toggleAttribute("disabled", !doubtful.length);
  byId("view-stand").toggleAttribute("disabled", !stand);
  byId("dark").ariaPressed = String(isDark());
  tempo.value = `${data.tempo}`;
  part.append(...data.parts.map((name, value) => make("option", { value: `${value}` }, name)));
  part.hidden = data.parts.length < 2;
  byId("review").prepend(noticeOf([...(stand ? [] : [NO_SCAN]), ...data.warnings]));
}

const presses = {
  "view-review": () => chooseView("review"),
  "view-stand": () => chooseView("stand"),
  dark: switchDark,
  play: () => (player.playing ? stop() : play(Math.max(current, 0))),
  again: () => play(playedFrom),
  halves: toggleHalves,
  "next-doubt": () => goToBar(doubtful.find((bar) => bar > current) ?? doubtful[0]),
  "previous-doubt": () => goToBar(doubtful.findLast((bar) => bar < current) ?? doubtful.at(-1)),
  "next-page": () => stand?.turnBy(1),
  "previous-page": () => stand?.turnBy(-1),
  larger: () => resize(1),
  smaller: () => resize(-1),
};

/** @type {(count: number) => Actions[string]} A pedal that is held down turns one page. */
const pedal = (count) => (event) => event.repeat || stand?.turnBy(count);

/** @type {Record<string, Actions>} */
const keys = {
  both: {
    r: presses["view-review"],
    s: presses["view-stand"],
    d: switchDark,
    g: () => byId("bar-number").focus(),
    "+": presses.larger,
    "=": presses.larger,
    "-": presses.smaller,
    Home: () => goToBar(0),
    End: () => goToBar(bars.length - 1),
    Escape: ({ target }) => target instanceof HTMLElement && target.blur(),
  },
  review: {
    " ": presses.play,
    a: presses.again,
    n: presses["next-doubt"],
    p: presses["previous-doubt"],
    ".": () => stepNote(1),
    ",": () => stepNote(-1),
    ArrowRight: () => goToBar(current + 1),
    ArrowLeft: () => goToBar(current - 1),
  },
  stand: {
    PageDown: pedal(1),
    ArrowRight: pedal(1),
    ArrowDown: pedal(1),
    " ": pedal(1),
    Enter: pedal(1),
    PageUp: pedal(-1),
    ArrowLeft: pedal(-1),
    ArrowUp: pedal(-1),
    h: toggleHalves,
  },
};
onKeys(() => ({ ...keys.both, ...keys[view] }));
for (const [id, action] of Object.entries(presses)) onPress(byId(id), action);
byId("go").onsubmit = goToTypedBar;
tempo.onkeydown = ({ key }) => key !== "Enter" || tempo.blur();
tempo.onchange = part.onchange = () => {
  if (player.playing) play(current, playedFrom);
  save();
};

viewer.show(data);
stateFacts();
await stand?.ready;
restore();
document.body.toggleAttribute("data-ready");
