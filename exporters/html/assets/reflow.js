// Breaks the scan's bars into lines and pages. Lengths are in the pixels of the systems' pictures.

const MAX_SQUEEZE = 0.88;
const MAX_STRETCH = 1.3;

/** One cell for each printed bar. A rest of several bars is one cell. */
function cellsOf({ systems, bars }) {
  const cells = [];
  for (const system of systems) {
    const { edges, heading } = system.picture;
    for (let bar = system.first; bar < system.stop; bar = cells.at(-1).stop) {
      const stop = Math.min(bar + Math.max(bars[bar].multiRest, 1), system.stop);
      const left = bar === system.first ? heading : edges[bar - system.first];
      const width = Math.max(edges[stop - system.first] - left, 1);
      const { staves, movement, headings } = bars[bar];
      cells.push({
        system,
        bar,
        stop,
        left,
        width,
        staves,
        movement,
        headings: staves.map((slot) => headings[slot]),
      });
    }
  }
  return cells;
}

/** For each staff of a picture, the rows from one cut to the next. */
function bandsOf({ staves, cuts, size }) {
  const limits = [0, ...cuts, size[1]];
  return staves.map(([top], index) => ({ from: limits[index], top, to: limits[index + 1] }));
}

/**
 * The breaks that leave the lines most evenly filled, by dynamic programming.
 * A line ends with a movement, and wherever the staves that are printed change.
 */
function breakLines(cells, room, headingWidth) {
  const together = (a, b) => a.movement === b.movement && a.staves.join() === b.staves.join();
  const best = [{ cost: 0 }];
  for (let stop = 1; stop <= cells.length; stop++) {
    const isLast = stop === cells.length || !together(cells[stop - 1], cells[stop]);
    let width = 0;
    for (let first = stop - 1; first >= 0 && together(cells[first], cells[stop - 1]); first--) {
      width += cells[first].width;
      const ratio = (room - headingWidth(cells[first])) / width;
      if (ratio < MAX_SQUEEZE && first < stop - 1) break;
      const strain = Math.log(Math.max(ratio, 0.01)) ** 2 * (isLast && ratio > 1 ? 0.1 : 1);
      const cost = best[first].cost + strain + 0.01;
      if (cost < (best[stop]?.cost ?? Infinity)) best[stop] = { cost, first };
    }
  }
  const lines = [];
  for (let stop = cells.length; stop > 0; stop = best[stop].first) {
    lines.push(setLine(cells.slice(best[stop].first, stop), room, headingWidth));
  }
  return lines.reverse();
}

/** Each staff gets the most room that any of the line's bars needs, above it and below. */
function setLine(cells, room, headingWidth) {
  const heading = headingWidth(cells[0]);
  const natural = sum(cells.map((cell) => cell.width));
  const stretch = clamp((room - heading) / natural, MAX_SQUEEZE, MAX_STRETCH);
  const bands = cells.map((cell) => bandsOf(cell.system.picture));
  let height = 0;
  const staves = bands[0].map((_, staff) => {
    const from = height;
    const top = from + Math.max(...bands.map((own) => own[staff].top - own[staff].from));
    height = top + Math.max(...bands.map((own) => own[staff].to - own[staff].top));
    return { from, top, to: height };
  });
  return { cells, heading, stretch, staves, width: heading + natural * stretch, height };
}

/** Pages of lines, each with its `y` and `zoom`. What is too large for the screen is shrunk. */
function breakPages(lines, [width, height], zoom, headroom) {
  const pages = [];
  let y = Infinity;
  for (const line of lines) {
    line.zoom = Math.min(zoom, width / line.width, Math.max(height - headroom, 1) / line.height);
    line.depth = line.height * line.zoom + headroom;
    if (y + line.depth > height + 0.5) {
      pages.push([]);
      y = 0;
    }
    pages.at(-1).push(Object.assign(line, { y }));
    y += line.depth;
  }
  return pages;
}

/**
 * What is on show after each turn. A half turn brings the top of the next page, while the
 * player finishes the bottom of this one. `reading` holds the lines in the order of playing.
 */
function turnsOf(pages, byHalves) {
  return pages.flatMap((lines, page) => {
    const lower = lines.slice(Math.ceil(lines.length / 2));
    const fold = lower[0]?.y ?? 0;
    const upper = (pages[page + 1] ?? []).filter(({ y, depth }) => y + depth <= fold + 1);
    const half = byHalves && upper.length ? [{ page, fold, reading: [...lower, ...upper] }] : [];
    return [{ page, reading: lines }, ...half];
  });
}
