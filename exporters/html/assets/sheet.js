// The sheet's contents, sorted into cells so that only what is in view is drawn or searched.
// A run is a flat list x, y, x, y...; a box is left, top, width, height.

const CELL = 512;
const FREEMAN_STEPS = [
  [1, 0],
  [1, -1],
  [0, -1],
  [-1, -1],
  [-1, 0],
  [-1, 1],
  [0, 1],
  [1, 1],
];

const overlap = (a, b) =>
  a[0] <= b[0] + b[2] && b[0] <= a[0] + a[2] && a[1] <= b[1] + b[3] && b[1] <= a[1] + a[3];
const grown = ([left, top, width, height], by) => [
  left - by,
  top - by,
  width + 2 * by,
  height + 2 * by,
];

function boxOf(runs) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const run of runs) {
    for (let at = 0; at < run.length; at += 2) {
      left = Math.min(left, run[at]);
      right = Math.max(right, run[at]);
      top = Math.min(top, run[at + 1]);
      bottom = Math.max(bottom, run[at + 1]);
    }
  }
  return [left, top, right - left, bottom - top];
}

function trace(path, runs) {
  for (const run of runs) {
    path.moveTo(run[0], run[1]);
    for (let at = run.length > 2 ? 2 : 0; at < run.length; at += 2)
      path.lineTo(run[at], run[at + 1]);
  }
  return path;
}

/** Things with `runs`, in batches that lie together and share a style. Paths are made on first use. */
function batched(things, styleOf = () => "") {
  const groups = new Map();
  for (const thing of things) {
    thing.box = boxOf(thing.runs);
    const key = [...thing.box.map((value) => Math.floor(value / CELL)), styleOf(thing)].join();
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(thing);
  }
  return [...groups.values()].map((members) => {
    let path;
    return {
      members,
      box: boxOf(members.map(({ box: [x, y, width, height] }) => [x, y, x + width, y + height])),
      path: () =>
        (path ??= trace(
          new Path2D(),
          members.flatMap((member) => member.runs),
        )),
    };
  });
}

function piecesOf(entities) {
  return entities.flatMap((entity) =>
    entity.pieces.map(([kind, size, runs]) => ({ entity, kind, size, runs })),
  );
}

/** The skeleton, and the points at which it ends or branches. */
function skeletonOf(chains) {
  const meetings = new Map();
  const lines = chains.map(([x, y, codes]) => {
    const run = [x, y];
    for (let at = 0; at < codes.length; at++) {
      x += FREEMAN_STEPS[codes[at]][0];
      y += FREEMAN_STEPS[codes[at]][1];
      if (codes[at] !== codes[at + 1]) run.push(x, y);
    }
    for (const point of [run.slice(0, 2), [x, y]]) {
      const meeting = meetings.get(point.join()) ?? { runs: [point], arms: 0 };
      meetings.set(point.join(), meeting);
      meeting.arms++;
    }
    return { runs: [run] };
  });
  const points = [...meetings.values()];
  return {
    lines: batched(lines),
    ends: batched(points.filter(({ arms }) => arms === 1)),
    branches: batched(points.filter(({ arms }) => arms > 2)),
  };
}

/** The inside of an area is just within reach, so that a line across it can still be pointed at. */
function distanceToPiece({ kind, runs }, point, reach) {
  const isInside = (kind === "Fill" || kind === "Label") && encloses(runs, point);
  return isInside ? 0.9 * reach : distanceTo(runs, point);
}

function* chordsOf(runs) {
  for (const run of runs) {
    if (run.length === 2) yield [...run, ...run];
    for (let at = 0; at + 3 < run.length; at += 2) yield run.slice(at, at + 4);
  }
}

function distanceTo(runs, [x, y]) {
  let least = Infinity;
  for (const [ax, ay, bx, by] of chordsOf(runs)) {
    const [dx, dy] = [bx - ax, by - ay];
    const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    least = Math.min(least, Math.hypot(ax + share * dx - x, ay + share * dy - y));
  }
  return least;
}

function encloses(runs, [x, y]) {
  let inside = false;
  for (const [ax, ay, bx, by] of chordsOf(runs)) {
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  }
  return inside;
}
