// The stages of tracing, made ready to be drawn.

/** @import { DrawingData, Point } from "./data.js" */
import { Batches, drawn } from "./batches.js";

const FREEMAN_ACROSS = [1, 1, 0, -1, -1, -1, 0, 1];
const FREEMAN_DOWN = [0, -1, -1, -1, 0, 1, 1, 1];

/**
 * The skeleton, and the points at which it ends or branches.
 * @param {DrawingData["chains"]} chains
 */
export function skeletonOf(chains) {
  /** @type {Map<string, {point: Point, arms: number}>} */
  const meetings = new Map();
  const lines = chains.map(([x, y, codes]) => {
    const run = [x, y];
    for (let at = 0; at < codes.length; at++) {
      x += FREEMAN_ACROSS[Number(codes[at])];
      y += FREEMAN_DOWN[Number(codes[at])];
      if (codes[at] !== codes[at + 1]) run.push(x, y);
    }
    for (const point of [run.slice(0, 2), [x, y]]) {
      meetings.set(point.join(), { point, arms: (meetings.get(point.join())?.arms ?? 0) + 1 });
    }
    return drawn([run]);
  });
  /** @param {(arms: number) => boolean} test */
  const points = (test) =>
    new Batches(
      [...meetings.values()].filter((it) => test(it.arms)).map((it) => drawn([it.point])),
    );
  return {
    lines: new Batches(lines),
    ends: points((arms) => arms === 1),
    branches: points((arms) => arms > 2),
  };
}
