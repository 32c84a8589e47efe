// What the drawing editor's tools and panels share. Tools work in pixels, corrections in millimetres.

/** @import { Box, Doubt, DrawingData, Point } from "../../viewers/drawing/data.js" */
/** @import { DrawingViewer } from "../../viewers/drawing/viewer.js" */
/** @import { QueueItem } from "../queue.js" */
/** @import { Correction } from "../result.js" */
/** @import { Host } from "../work.js" */
import { clamp, least } from "../../viewers/common/dom.js";
import { boxOf, distance, distanceTo, holds } from "../../viewers/drawing/geometry.js";
import { snapPointsOf } from "../../viewers/drawing/sheet.js";

/** @typedef {DrawingData & {toDrawing: number[], tips: Record<number, Point[]>, queue: DrawingItem[]}} View */
/** @typedef {QueueItem & Pick<Doubt, "box" | "entities"> & {kind: Doubt["kind"] | "scale"}} DrawingItem */
/** @typedef {{point: Point, ids: number[]}} Aim a place, and the entities that it snapped to */

/** Fires "change" when a panel should be drawn again. */
export class Bench extends EventTarget {
  /** @type {DrawingItem | null} the one that is shown */
  doubt = null;

  /**
   * @param {DrawingViewer} viewer
   * @param {Host} host
   */
  constructor(viewer, host) {
    super();
    this.viewer = viewer;
    this.host = host;
  }

  get view() {
    return /** @type {View} */ (this.viewer.data);
  }

  get selected() {
    return [...this.viewer.selection].flatMap((id) => this.viewer.entity(id) ?? []);
  }

  changed() {
    this.viewer.redrawMarks();
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Iterable<number>} ids */
  select(ids) {
    this.viewer.select(ids);
    this.changed();
  }

  /** @param {Point} point */
  inMillimetres([x, y]) {
    const [a, b, c, d, e, f] = this.view.toDrawing;
    return [a * x + c * y + e, b * x + d * y + f];
  }

  /**
   * The nearest end or centre within reach, or else the nearest point of a line.
   * @param {Point} point
   * @param {Point} [shunned] the end that is being moved
   * @returns {Aim}
   */
  aim(point, shunned) {
    const { viewer } = this;
    const snapped = viewer.snap(point);
    if (snapped !== point && `${snapped}` !== `${shunned}`) {
      const pieces = viewer.sheet.pieces.thingsTouching(viewer.viewport.visible);
      const owners = pieces.filter((it) => snapPointsOf(it).some((at) => !distance(at, snapped)));
      return { point: snapped, ids: owners.map(({ entity }) => entity.id) };
    }
    const piece = viewer.pieceAt(point);
    if (piece?.kind !== "Line" || (shunned && viewer.selection.has(piece.entity.id))) {
      return { point, ids: [] };
    }
    const [x, y, endX, endY] = piece.runs[0];
    const [dx, dy] = [endX - x, endY - y];
    const share = clamp(((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy), 0, 1);
    return { point: [x + share * dx, y + share * dy], ids: [piece.entity.id] };
  }

  /** @param {Point} point near which an end or corner of the selection may lie */
  cornerAt(point) {
    return least(this.corners, (corner) => distance(corner, point), this.viewer.reach);
  }

  get corners() {
    const pieces = this.viewer.sheet.piecesOf(this.viewer.selection);
    const open = pieces.filter(({ kind }) => ["Line", "Arc", "Spline"].includes(kind));
    return open.flatMap(({ runs: [run] }) => [run.slice(0, 2), run.slice(-2)]);
  }

  /**
   * One step. If it touches the place in doubt, it settles that too.
   * @param {Correction} correction
   * @param {Point[]} [places] where it acts, if not on the selection
   */
  correct(correction, places) {
    const { doubt, viewer } = this;
    const pieces = viewer.sheet.piecesOf(viewer.selection);
    const runs = places ? [places.flat()] : pieces.flatMap((piece) => piece.runs);
    const touches =
      doubt && doubt.kind !== "scale" && runs.length && passesThrough(runs, doubt.box);
    return this.host.correct([correction, ...(touches ? this.settling(doubt) : [])]);
  }

  /**
   * To mend a place also deals with the unexplained ink that lies within it.
   * @param {DrawingItem} doubt
   */
  settling(doubt) {
    const within = this.view.queue.filter(
      ({ kind, box }) => doubt.kind === "reading" && kind !== "reading" && holds(doubt.box, box),
    );
    return [...new Set([doubt, ...within].flatMap(({ accept }) => accept))];
  }

  /**
   * @param {string} type of a correction of the selected entities
   * @param {object} [rest] of its fields
   */
  correctSelection(type, rest) {
    const entities = [...this.viewer.selection];
    return entities.length ? this.correct({ type, entities, ...rest }) : Promise.resolve(false);
  }
}

/** @type {(from: Point, to: Point) => Box} */
export const boxBetween = (from, to) => boxOf([[...from, ...to]]);

/** @type {(box: Box) => Point} */
export const middleOf = ([left, top, width, height]) => [left + width / 2, top + height / 2];

/** @type {(runs: number[][], box: Box) => boolean} */
const passesThrough = (runs, box) =>
  distanceTo(runs, middleOf(box)) <= Math.hypot(box[2], box[3]) / 2;

/** @type {(pen: CanvasRenderingContext2D, points: Point[], side: number) => void} */
export function drawHandles(pen, points, side) {
  pen.beginPath();
  for (const [x, y] of points) pen.rect(x - side / 2, y - side / 2, side, side);
  pen.fillStyle = "#fff";
  pen.strokeStyle = "#1b2230";
  pen.lineWidth = side / 5;
  pen.fill();
  pen.stroke();
}
