// Boxes and runs, as far as drawing them and pointing at them needs.

/** @import { Box, Point, Run } from "./data.js" */
import { clamp } from "../common/dom.js";

/** @type {(one: Point, other: Point) => number} */
export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) =>
  a[0] <= b[0] + b[2] && b[0] <= a[0] + a[2] && a[1] <= b[1] + b[3] && b[1] <= a[1] + a[3];

/** @type {(a: Box, b: Box) => boolean} */
export const holds = (a, b) =>
  a[0] <= b[0] && b[0] + b[2] <= a[0] + a[2] && a[1] <= b[1] && b[1] + b[3] <= a[1] + a[3];

/** @type {(box: Box, by: number) => [number, number, number, number]} */
export const grown = ([x, y, width, height], by) => [
  x - by,
  y - by,
  width + 2 * by,
  height + 2 * by,
];

/** @param {Run[]} runs */
export function boxOf(runs) {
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

/**
 * @param {CanvasPath} path
 * @param {Run[]} runs
 */
export function trace(path, runs) {
  for (const run of runs) {
    path.moveTo(run[0], run[1]);
    for (let at = run.length > 2 ? 2 : 0; at < run.length; at += 2) {
      path.lineTo(run[at], run[at + 1]);
    }
  }
}

/** @type {(runs: Run[], point: Point) => number} */
export function distanceTo(runs, [x, y]) {
  let least = Infinity;
  for (const [ax, ay, bx, by] of chordsOf(runs)) {
    const [dx, dy] = [bx - ax, by - ay];
    const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    least = Math.min(least, Math.hypot(ax + share * dx - x, ay + share * dy - y));
  }
  return least;
}

/** @type {(runs: Run[], point: Point) => boolean} */
export function encloses(runs, [x, y]) {
  let inside = false;
  for (const [ax, ay, bx, by] of chordsOf(runs)) {
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  }
  return inside;
}

/** @param {Run[]} runs */
function* chordsOf(runs) {
  for (const run of runs) {
    if (run.length === 2) yield [...run, ...run];
    for (let at = 0; at + 3 < run.length; at += 2) yield run.slice(at, at + 4);
  }
}

/**
 * A closed outline of a rectangle at any angle, with each side moved outwards.
 * @type {(run: Run, margin: number) => Run}
 */
export function widened([ax, ay, bx, by, cx, cy], margin) {
  /** @type {(x: number, y: number) => number[]} */
  const half = (x, y) => [x, y].map((part) => part * (0.5 + margin / (Math.hypot(x, y) || 1)));
  const [along, up] = [half(bx - ax, by - ay), half(cx - bx, cy - by)];
  const middle = [(ax + cx) / 2, (ay + cy) / 2];
  return [-1, 1, 1, -1, -1].flatMap((side, corner) => {
    const rise = corner === 2 || corner === 3 ? 1 : -1;
    return middle.map((at, axis) => at + side * along[axis] + rise * up[axis]);
  });
}
