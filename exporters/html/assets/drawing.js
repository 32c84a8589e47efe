// The drawing page: its controls, and how they are wired together.

const PAN_STEP = 60; // screen pixels
const DOUBT_ZOOM = 9; // screen pixels to a millimetre of paper
const SIGNS = { stray: "□", bare: "×", reading: "○" };

const data = await readData();
const pieces = piecesOf(data.entities);
const batches = batched(pieces, ({ entity, kind }) =>
  [entity.layer, entity.pen, entity.dashes, ["Fill", "Label", "Dot"].indexOf(kind)].join(),
);
const shown = Object.assign(new Set(["reading"]), { opacity: byId("opacity").value / 100 });
const marks = byId("marks");
const viewport = new Viewport(marks, data.pixels, {
  moved() {
    painter.follow();
    useTool("hover", null);
  },
  hovered: (at) => useTool("hover", at),
  clicked: (at) => useTool("click", at),
  dragged(from, to) {
    tool.drag?.(viewport.toSheet(from), viewport.toSheet(to));
    drawMarks();
    return Boolean(tool.drag);
  },
});
const painter = new Painter(byId("sheet"), viewport, data, batches, shown);
const tools = {
  point: new Inspector(data, pieces, findPiece),
  measure: new Ruler(data, snap),
  teach: new Teacher(data),
};
let tool = tools.point;
let currentDoubt = -1;

function piecesNear(point) {
  const around = grown([...point, 0, 0], POINTER_REACH / viewport.zoom);
  const isNear = ({ box }) => overlap(box, around);
  const near = batches.filter(isNear).flatMap(({ members }) => members.filter(isNear));
  return near.filter(({ entity }) => shown.has(`layer ${entity.layer}`));
}

function findPiece(point) {
  return nearest(piecesNear(point), (piece) =>
    distanceToPiece(piece, point, POINTER_REACH / viewport.zoom),
  );
}

/** The end of a line or an arc, if the point is near one. */
function snap(point) {
  const open = piecesNear(point).filter(({ kind }) => kind === "Line" || kind === "Arc");
  const ends = open.flatMap(({ runs: [run] }) => [run.slice(0, 2), run.slice(-2)]);
  return nearest(ends, (end) => distance(end, point)) ?? point;
}

/** The nearest thing within the pointer's reach, if there is one. */
function nearest(things, distanceOf) {
  const measured = things.map((thing) => [distanceOf(thing), thing]).sort((a, b) => a[0] - b[0]);
  return measured.find(([away]) => away < POINTER_REACH / viewport.zoom)?.[1];
}

function useTool(action, at) {
  const { left, top } = marks.getBoundingClientRect();
  tool[action](at && viewport.toSheet(at), at ? [left + at[0], top + at[1]] : []);
  drawMarks();
}

function chooseTool(name) {
  if (byId(`tool-${name}`).disabled) return;
  useTool("hover", null);
  tool = tools[name];
  for (const each of Object.keys(tools)) {
    byId(`tool-${each}`).ariaPressed = String(each === name);
    byId(each)?.toggleAttribute("hidden", each !== name);
  }
  byId(name)?.scrollIntoView({ block: "nearest" });
  marks.classList.toggle("aiming", name !== "point");
  drawMarks();
}

function drawMarks() {
  const pen = contextFor(marks, viewport);
  if (currentDoubt >= 0) {
    pen.beginPath();
    pen.roundRect(...grown(data.doubts[currentDoubt].box, 18 / viewport.zoom), 10 / viewport.zoom);
    strokeTwice(pen, viewport.zoom);
  }
  tool.draw(pen, viewport.zoom);
}

function goToDoubt(index) {
  const buttons = byId("doubts").querySelectorAll("button");
  if (!buttons.length) return;
  buttons[currentDoubt]?.removeAttribute("aria-current");
  currentDoubt = (index + buttons.length) % buttons.length;
  buttons[currentDoubt].ariaCurrent = "true";
  buttons[currentDoubt].scrollIntoView({ block: "nearest" });
  byId("doubt-count").textContent = `Place ${currentDoubt + 1} of ${buttons.length}`;
  viewport.show(data.doubts[currentDoubt].box, 0.6, DOUBT_ZOOM / data.pixelsPerMm);
}

function key(sign, colour) {
  return make("span", { className: "key", ariaHidden: "true", style: `color: ${colour}` }, sign);
}

function addSwitch(group, name, words, sign, remark, checked) {
  const box = make("input", { type: "checkbox", checked, onchange: () => toggle(name) });
  const tally = make("span", { className: "quiet" }, remark?.toLocaleString("en") ?? "");
  byId(group).append(make("label", {}, box, sign, words, tally));
  if (checked) shown.add(name);
}

function toggle(name) {
  if (!shown.delete(name)) shown.add(name);
  painter.repaint();
}

function addSwitches() {
  const layers = new Map();
  for (const { layer } of data.entities) layers.set(layer, (layers.get(layer) ?? 0) + 1);
  for (const [name, count] of layers) {
    const sign =
      { DASHED: "╍", CENTRE: "-·", TEXT: "A", LETTERING: "a", FILLS: "■", SYMBOLS: "◇" }[name] ??
      "━";
    addSwitch("layers", `layer ${name}`, name, key(sign, colourOf(name)), count, true);
  }
  for (const [kind, words] of data.tiles
    ? [
        ["stray", "Unexplained ink"],
        ["bare", "Entities without ink"],
      ]
    : []) {
    const count = data.doubts.filter((doubt) => doubt.kind === kind).length;
    addSwitch("faults", kind, words, key(SIGNS[kind], COLOURS[kind]), count, true);
  }
  const stages = [
    [data.tiles, "ink", "Cleaned image", key("◩", "inherit")],
    [data.chains.length, "skeleton", "Skeleton", key("─", "inherit"), "● end ■ branch"],
    [
      data.segments.length,
      "segments",
      "Tracked segments",
      key("━", COLOURS.segments),
      data.segments.length,
    ],
    [
      data.symbols.length,
      "candidates",
      "Symbol candidates",
      key("▭", COLOURS.symbols),
      data.symbols.length,
    ],
  ].filter(([present]) => present);
  for (const [, name, words, sign, remark] of stages)
    addSwitch("stages", name, words, sign, remark, false);
  byId("stage-controls").hidden = !stages.length;
  byId("scan-controls").hidden = !data.tiles;
  byId("no-scan").hidden = Boolean(data.tiles);
}

function listDoubts() {
  const { doubts } = data;
  byId("doubt-count").textContent = doubts.length
    ? `${counted(doubts.length, "place")} to check`
    : "Nothing to check";
  byId("previous-doubt").disabled = byId("next-doubt").disabled = !doubts.length;
  doubts.forEach(({ kind, reason }, index) => {
    const number = make("span", { className: "quiet" }, index + 1);
    const parts = [key(SIGNS[kind], COLOURS[kind]), capitalised(reason), number];
    byId("doubts").append(
      make("li", {}, make("button", { onclick: () => goToDoubt(index) }, ...parts)),
    );
  });
}

function stateFacts() {
  const { size, scale, units } = data;
  const sides = size.map((mm) =>
    units === "in" ? (mm / 25.4).toFixed(1) : Math.round(mm).toLocaleString("en"),
  );
  const ratio = scale >= 1 ? `1:${+scale.toPrecision(4)}` : `${+(1 / scale).toPrecision(4)}:1`;
  const count = `${data.entities.length.toLocaleString("en")} ${data.entities.length === 1 ? "entity" : "entities"}`;
  byId("title").textContent = data.title;
  byId("facts").textContent = `${count} · ${sides.join(" × ")} ${units} · ${ratio}`;
}

/** Keys move the sheet under a sight at the centre, which stands in for the pointer. */
function byKey(move) {
  return (event) => {
    marks.focus({ focusVisible: true });
    move(event.shiftKey ? 2 : PAN_STEP);
    useTool("hover", viewport.centre);
  };
}

const nextDoubt = () => goToDoubt(currentDoubt + 1);
const previousDoubt = () => goToDoubt(Math.max(currentDoubt, 0) - 1);
const zoomIn = () => viewport.zoomBy(1.5);
const zoomOut = () => viewport.zoomBy(1 / 1.5);
const fit = () => viewport.fit();
onKeys(() => ({
  ArrowLeft: byKey((step) => viewport.pan(step, 0)),
  ArrowRight: byKey((step) => viewport.pan(-step, 0)),
  ArrowUp: byKey((step) => viewport.pan(0, step)),
  ArrowDown: byKey((step) => viewport.pan(0, -step)),
  Enter: () => useTool("click", viewport.centre),
  Escape: () => chooseTool("point"),
  "+": zoomIn,
  "=": zoomIn,
  "-": zoomOut,
  0: fit,
  n: nextDoubt,
  p: previousDoubt,
  x: () => toggle("bare scan"),
  v: () => chooseTool("point"),
  m: () => chooseTool("measure"),
  t: () => chooseTool("teach"),
}));
const clicks = {
  "next-doubt": nextDoubt,
  "previous-doubt": previousDoubt,
  "zoom-in": zoomIn,
  "zoom-out": zoomOut,
  "zoom-fit": fit,
};
for (const [id, action] of Object.entries(clicks)) byId(id).onclick = action;
for (const name of Object.keys(tools)) byId(`tool-${name}`).onclick = () => chooseTool(name);
for (const button of document.querySelectorAll(".command button")) {
  button.onclick = () => {
    getSelection().selectAllChildren(button.previousElementSibling);
    document.execCommand("copy"); // the clipboard API is refused to some pages opened from mail
  };
}
byId("opacity").oninput = ({ target }) => {
  shown.opacity = target.value / 100;
  painter.repaint();
};
marks.onpointerleave = ({ pointerType }) => pointerType === "touch" || useTool("hover", null);
byId("tool-teach").disabled = !data.scan;

stateFacts();
addSwitches();
listDoubts();
chooseTool("point");
viewport.fit();
document.body.toggleAttribute("data-ready");
