// The music page: its controls, and how they are wired together.

const SIZE_STEP = 1.15;

const data = await readData();
const { bars } = data;
const doubtful = bars.flatMap((bar, index) => (bar.doubts.length ? [index] : []));
const hasScan = data.systems.length > 0 && data.systems.every((system) => system.picture);
const movements = bars.at(-1)?.movement ?? 1;
let view = "review";
let current = -1; // the bar that is selected
let currentNote = -1; // of that bar, when keys step through its notes
let reviewZoom = 1;

const comparison = new Comparison(byId("review"), data, (bar) => goToBar(bar, false));
const stand = hasScan ? new Stand(byId("stand"), data, (bar) => (current = bar)) : null;
const player = new Player(data.notes, sum(bars.map((bar) => bar.length)), {
  follow(time) {
    const bar = bars.findLastIndex(({ start }) => start <= time);
    if (bar !== current) select(bar, true);
    comparison.moveCursor(bar, time);
    comparison.light(
      comparison.notesOfBar[bar].filter(
        ({ start, length }) => start <= time && time < start + length,
      ),
    );
  },
  ended() {
    stop();
    current = -1;
  },
});

function barName({ number, movement }) {
  return movements > 1 ? `Movement ${movement}, bar ${number}` : `Bar ${number}`;
}

function select(bar, scroll) {
  [current, currentNote] = [bar, -1];
  comparison.select(bar, scroll);
  const { doubts } = bars[bar];
  byId("status").textContent = barName(bars[bar]) + (doubts.length ? `: ${doubts.join("; ")}` : "");
}

function goToBar(bar, scroll = true) {
  if (!bars[bar]) return;
  if (view === "stand") return stand.goTo((current = bar));
  select(bar, scroll);
  if (player.playing) play(bars[bar].start);
}

function stepNote(step) {
  if (current < 0) goToBar(0);
  const notes = comparison.notesOfBar[current]?.toSorted((a, b) => a.start - b.start) ?? [];
  if (!notes.length) return;
  currentNote = (Math.max(currentNote, step < 0 ? 0 : -1) + step + notes.length) % notes.length;
  comparison.describe(notes[currentNote]);
}

function play(time) {
  const part = byId("part").value;
  player.play(
    time,
    clamp(byId("tempo").valueAsNumber || data.tempo, 20, 320),
    part ? Number(part) : null,
  );
  labelPlayButton();
}

function stop() {
  player.stop();
  comparison.moveCursor(-1);
  comparison.light([]);
  labelPlayButton();
}

function labelPlayButton() {
  const [sign, word] = player.playing ? ["■", "Stop"] : ["►", "Play"];
  byId("play").replaceChildren(sign, make("span", { className: "wide-only" }, ` ${word}`));
  byId("play").ariaLabel = word;
}

function chooseView(name) {
  if (name === "stand" && !stand) return;
  view = name;
  stop();
  for (const each of ["review", "stand"]) {
    byId(each).hidden = each !== name;
    byId(`view-${each}`).ariaPressed = String(each === name);
  }
  for (const control of document.querySelectorAll("[data-view]"))
    control.hidden = control.dataset.view !== name;
  byId("status").textContent = "";
  byId("review").focus(); // so that keys scroll it
  goToBar(current);
}

function resize(factor) {
  if (view === "stand") {
    stand.size = clamp(stand.size * factor, 0.4, 4);
    stand.reflow();
  } else {
    reviewZoom = clamp(reviewZoom * factor, 0.5, 4);
    byId("review").style.setProperty("--zoom", reviewZoom);
    if (current >= 0) comparison.select(current, true);
  }
}

/** Takes "12", or "2:12" for a bar of the second movement. */
function goToTypedBar(event) {
  event.preventDefault();
  const field = byId("bar-number");
  const [number, movement] = field.value.split(/[:.]/).map(Number).reverse();
  const wanted = movement ?? bars[Math.max(current, 0)]?.movement;
  const bar = bars.findIndex((each) => each.number === number && each.movement === wanted);
  byId("status").textContent = bar < 0 ? `There is no bar ${field.value}.` : "";
  if (bar < 0) return field.select();
  field.value = "";
  field.blur();
  goToBar(bar);
}

function toggleDark() {
  setDark(!document.documentElement.hasAttribute("data-dark"));
  byId("dark").ariaPressed = String(document.documentElement.hasAttribute("data-dark"));
}

function toggleHalves() {
  stand.byHalves = !stand.byHalves;
  byId("halves").ariaPressed = String(stand.byHalves);
  stand.reflow();
}

function stateFacts() {
  const notes = data.notes.filter(({ midi }) => midi !== null);
  const facts = [data.composer, counted(bars.length, "bar"), counted(notes.length, "note")];
  byId("title").textContent = data.title;
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
  byId("next-doubt").textContent = doubtful.length
    ? `${doubtful.length} to check ›`
    : "None to check";
  byId("next-doubt").disabled = byId("previous-doubt").disabled = !doubtful.length;
  byId("view-stand").disabled = !stand;
  byId("tempo").value = data.tempo;
  byId("dark").ariaPressed = String(document.documentElement.hasAttribute("data-dark"));
  byId("part").append(...data.parts.map((name, value) => make("option", { value }, name)));
  byId("part").hidden = data.parts.length < 2;
  const lacking = hasScan
    ? []
    : ["Made from a saved result. Convert the scan itself to compare it, and for the stand."];
  byId("review").prepend(
    ...[...lacking, ...data.skipped].map((words) => make("p", { className: "notice" }, words)),
  );
}

const togglePlay = () =>
  player.playing ? stop() : bars.length && play(bars[Math.max(current, 0)].start);
const nextDoubt = () => goToBar(doubtful.find((bar) => bar > current) ?? doubtful[0]);
const previousDoubt = () => goToBar(doubtful.findLast((bar) => bar < current) ?? doubtful.at(-1));
const nextPage = () => stand.turnBy(1);
const previousPage = () => stand.turnBy(-1);
const larger = () => resize(SIZE_STEP);
const smaller = () => resize(1 / SIZE_STEP);
const showReview = () => chooseView("review");
const showStand = () => chooseView("stand");
const keys = {
  both: {
    r: showReview,
    s: showStand,
    d: toggleDark,
    g: () => byId("bar-number").focus(),
    "+": larger,
    "=": larger,
    "-": smaller,
    Home: () => goToBar(0),
    End: () => goToBar(bars.length - 1),
    Escape: () => document.activeElement.blur(),
  },
  review: {
    " ": togglePlay,
    n: nextDoubt,
    p: previousDoubt,
    ".": () => stepNote(1),
    ",": () => stepNote(-1),
    ArrowRight: () => goToBar(current + 1),
    ArrowLeft: () => goToBar(current - 1),
  },
  // Pedals send one of these pairs.
  stand: {
    PageDown: nextPage,
    ArrowRight: nextPage,
    ArrowDown: nextPage,
    " ": nextPage,
    Enter: nextPage,
    PageUp: previousPage,
    ArrowLeft: previousPage,
    ArrowUp: previousPage,
    h: toggleHalves,
  },
};
onKeys(() => ({ ...keys.both, ...keys[view] }));
const clicks = {
  "view-review": showReview,
  "view-stand": showStand,
  dark: toggleDark,
  play: togglePlay,
  halves: toggleHalves,
  "next-doubt": nextDoubt,
  "previous-doubt": previousDoubt,
  "next-page": nextPage,
  "previous-page": previousPage,
  larger,
  smaller,
};
for (const [id, action] of Object.entries(clicks)) {
  byId(id).onclick = (event) => {
    action();
    if (event.detail) event.currentTarget.blur(); // after a real click, Space is the page's again
  };
}
byId("go").onsubmit = goToTypedBar;
byId("tempo").onchange = byId("part").onchange = () => player.playing && play(player.time);

stateFacts();
await stand?.ready;
chooseView(stand && location.hash === "#stand" ? "stand" : "review");
document.body.toggleAttribute("data-ready");
