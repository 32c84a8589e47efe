// Breaks the scan's bars into lines and pages. Lengths are in the pixels of the systems' pictures.

/** @import { Heading, Picture, ScoreData, StandData } from "./data.js" */
import { clamp, sum } from "../common/dom.js";

const MAX_SQUEEZE = 0.88;
const MAX_STRETCH = 1.3;
const LINE_COST = 0.01;
const ENGRAVED_HEADING_COST = 1; // as much as a line that is a third full: it may be misread

/**
 * One printed bar. A rest of several bars is one cell.
 * @typedef {object} Cell
 * @property {Picture} picture
 * @property {number} bar
 * @property {number} stop the next cell's bar
 * @property {number} left
 * @property {number} width
 * @property {string} section what it must share with its neighbours on a line
 * @property {Heading} heading
 * @property {Picture} opening the picture that its heading is cut from
 * @property {boolean} opensSystem
 */

/**
 * @typedef {object} Line
 * @property {Cell[]} cells
 * @property {number} heading its width
 * @property {number} stretch
 * @property {number[]} tops of its staves
 * @property {number} width
 * @property {number} height
 */

/** @typedef {Line & {y: number, depth: number, zoom: number}} PlacedLine on the screen */
/** @typedef {{page: number, fold?: number, reading: PlacedLine[]}} Turn */

/** @type {(score: ScoreData, stand: StandData) => Cell[]} */
export function cellsOf({ systems, bars, pictures }, { headings }) {
  return systems.flatMap((system, index) => {
    const picture = pictures[index];
    const cells = [];
    for (let bar = system.first, stop = 0; bar < system.stop; bar = stop) {
      stop = Math.min(bar + Math.max(bars[bar].multiRest, 1), system.stop);
      const [heading, opensSystem] = [headings[bar], bar === system.first];
      const left = opensSystem ? picture.heading : picture.edges[bar - system.first];
      const width = Math.max(picture.edges[stop - system.first] - left, 1);
      const [section, opening] = [
        `${bars[bar].movement} ${heading.staves}`,
        pictures[heading.system],
      ];
      cells.push({ picture, bar, stop, left, width, section, heading, opening, opensSystem });
    }
    return cells;
  });
}

/**
 * The breaks that leave the lines most evenly filled, by dynamic programming.
 * A line ends with a movement, and wherever the staves that are printed change.
 * @type {(cells: Cell[], room: number, headingWidth: (cell: Cell) => number) => Line[]}
 */
export function breakLines(cells, room, headingWidth) {
  const best = [{ cost: 0, first: 0 }];
  for (let stop = 1; stop <= cells.length; stop++) {
    const { section } = cells[stop - 1];
    const isLast = cells[stop]?.section !== section;
    let width = 0;
    for (let first = stop - 1; cells[first]?.section === section; first--) {
      width += cells[first].width;
      const ratio = (room - headingWidth(cells[first])) / width;
      if (ratio < MAX_SQUEEZE && first < stop - 1) break;
      const strain = Math.log(Math.max(ratio, 0.01)) ** 2 * (isLast && ratio > 1 ? 0.1 : 1);
      const isEngraved = cells[first].heading.engraved.some((signs) => signs !== null);
      const cost = best[first].cost + strain + LINE_COST + (isEngraved ? ENGRAVED_HEADING_COST : 0);
      if (cost < (best[stop]?.cost ?? Infinity)) best[stop] = { cost, first };
    }
  }
  const lines = [];
  for (let stop = cells.length; stop > 0; stop = best[stop].first) {
    const own = cells.slice(best[stop].first, stop);
    lines.push(setLine(own, room, headingWidth(own[0])));
  }
  return lines.reverse();
}

/**
 * Staves stand as far apart as they do in any of the line's bars, so no ink can collide.
 * @type {(cells: Cell[], room: number, heading: number) => Line}
 */
function setLine(cells, room, heading) {
  const natural = sum(cells.map((cell) => cell.width));
  const stretch = clamp((room - heading) / natural, MAX_SQUEEZE, MAX_STRETCH);
  const levels = [cells[0].opening, ...cells.map((cell) => cell.picture)].map(
    ({ staves, size }) => [0, ...staves.map(([top]) => top), size[1]],
  );
  const tops = [];
  let height = 0;
  for (let at = 1; at < levels[0].length; at++) {
    height += Math.max(...levels.map((own) => own[at] - own[at - 1]));
    tops.push(height);
  }
  return {
    cells,
    heading,
    stretch,
    tops: tops.slice(0, -1),
    width: heading + natural * stretch,
    height,
  };
}

/**
 * What is too large for the screen is shrunk. For half turns, a page's spare room goes between its lines.
 * @param {Line[]} lines
 * @param {number[]} screen
 * @param {number} zoom
 * @param {number} headroom above each line
 * @param {number} deepest that a line may be, with its headroom
 */
export function breakPages(lines, [width, height], zoom, headroom, deepest) {
  /** @type {PlacedLine[][]} */
  const pages = [];
  let y = Infinity;
  for (const line of lines) {
    const own = Math.min(zoom, width / line.width, Math.max(deepest - headroom, 1) / line.height);
    const depth = line.height * own + headroom;
    if (y + depth > height + 0.5) {
      const full = (deepest < height && pages.at(-1)) || [];
      for (const [at, each] of full.entries())
        each.y += at && (at * (height - y)) / (full.length - 1);
      pages.push([]);
      y = 0;
    }
    pages[pages.length - 1].push({ ...line, y, depth, zoom: own });
    y += depth;
  }
  return pages;
}

/**
 * What is on show after each turn. A half turn brings the top of the next page, while the player
 * finishes the bottom of this one. There is always room for that if no line is over half a page.
 * @type {(pages: PlacedLine[][], byHalves: boolean) => Turn[]}
 */
export function turnsOf(pages, byHalves) {
  return pages.flatMap((lines, page) => {
    const [whole, next] = [{ page, reading: lines }, pages.at(page + 1)];
    if (!byHalves || !next) return [whole];
    const middle = Math.ceil(lines.length / 2);
    const lower = lines.filter(({ y }, at) => at >= middle && y + 1 >= next[0].depth);
    const fold = lower[0]?.y;
    const upper = next.filter(({ y, depth }) => y + depth <= fold + 1);
    return fold ? [whole, { page, fold, reading: [...lower, ...upper] }] : [whole];
  });
}
