// The tool that selects, and drags what is selected or one of its ends.

/** @import { Point } from "../../viewers/drawing/data.js" */
/** @import { Aim, Bench } from "./bench.js" */
import { distance, grown, trace } from "../../viewers/drawing/geometry.js";
import { strokeTwice } from "../../viewers/drawing/pens.js";
import { distanceToPiece } from "../../viewers/drawing/sheet.js";
import { boxBetween, drawHandles } from "./bench.js";

const HANDLE_PIXELS = 8;
const INSIDE_LABEL_REACHES = 0.1;
const MAX_HANDLES = 400;

export class Selector {
  /** @type {number[]} */
  #pointed = [];
  /** @type {{kind: "box" | "body" | "end", from: Point, to: Aim} | null} */
  #drag = null;

  /**
   * @param {Bench} bench
   * @param {boolean} boxes whether a plain drag draws a box, instead of moving the sheet
   */
  constructor(bench, boxes) {
    this.bench = bench;
    this.boxes = boxes;
    this.cursor = boxes ? "crosshair" : "default";
    this.hint = boxes
      ? "Drag a box round what you want. Taps add and take away."
      : "Click to select. Then drag it, or one of its ends.";
  }

  reset() {
    this.#drag = null;
  }

  /** @param {Point | null} point */
  hover(point) {
    this.#pointed = point ? this.#idsAt(point).slice(0, 1) : [];
  }

  /** @type {(point: Point, event: {shiftKey: boolean}) => void} */
  click(point, { shiftKey }) {
    const { viewer } = this.bench;
    const [under, adds] = [this.#idsAt(point), shiftKey || this.boxes];
    // A second click on one spot takes the next thing that lies there.
    const turn = adds ? 0 : under.findIndex((each) => viewer.selection.has(each)) + 1;
    const id = under[turn % under.length];
    const ids = new Set(shiftKey || (this.boxes && id) ? viewer.selection : []);
    if (id && !ids.delete(id)) ids.add(id);
    this.bench.select(ids);
  }

  /** @type {(point: Point, event: {shiftKey: boolean}) => boolean} */
  grab(point, { shiftKey }) {
    const { viewer } = this.bench;
    const corner = this.bench.cornerAt(point);
    const isOnSelection = this.#idsAt(point).some((id) => viewer.selection.has(id));
    const kind = this.boxes || shiftKey ? "box" : corner ? "end" : isOnSelection ? "body" : null;
    const from = kind === "end" && corner ? corner : point;
    this.#drag = kind && { kind, from, to: { point: from, ids: [] } };
    return Boolean(kind);
  }

  /** @type {(from: Point, to: Point) => void} */
  drag(_, point) {
    const drag = this.#drag;
    if (drag) drag.to = drag.kind === "end" ? this.bench.aim(point, drag.from) : { point, ids: [] };
  }

  /** @type {(from: Point, to: Point, event: {shiftKey: boolean}) => Promise<void>} */
  async drop(start, point, { shiftKey }) {
    this.drag(start, point);
    const [drag, { bench }] = [this.#drag, this];
    if (!drag) return;
    const entities = [...bench.viewer.selection];
    const [at, to] = [drag.from, drag.to.point].map((each) => bench.inMillimetres(each));
    if (drag.kind === "box") {
      const boxed = bench.viewer.entitiesIn(boxBetween(drag.from, point)).map(({ id }) => id);
      bench.select([...(shiftKey ? entities : []), ...boxed]);
    } else if (drag.kind === "end") {
      const places = [drag.from, drag.to.point];
      await bench.correct({ type: "moveend", entities, at, to, snap_to: drag.to.ids }, places);
    } else {
      await bench.correctSelection("move", { by: [to[0] - at[0], to[1] - at[1]] });
    }
    if (this.#drag === drag) this.#drag = null;
    bench.viewer.redrawMarks();
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    const { viewer, corners } = this.bench;
    pen.globalAlpha = 0.45;
    viewer.outline(pen, this.#drag ? [] : this.#pointed);
    pen.globalAlpha = 1;
    if (corners.length <= MAX_HANDLES) drawHandles(pen, corners, HANDLE_PIXELS / zoom);
    if (!this.#drag) return;
    const { kind, from, to } = this.#drag;
    if (kind === "body") {
      pen.translate(to.point[0] - from[0], to.point[1] - from[1]);
      return viewer.outline(pen, viewer.selection);
    }
    pen.beginPath();
    if (kind === "box") pen.rect(...rectangle(boxBetween(from, to.point)));
    else trace(pen, this.#stretched(from, to.point));
    strokeTwice(pen, zoom);
    if (to.ids.length) drawHandles(pen, [to.point], (1.5 * HANDLE_PIXELS) / zoom);
  }

  /**
   * The nearest first. Inside a label, a line must be hit closely to come before it.
   * @param {Point} point
   */
  #idsAt(point) {
    const { viewer } = this.bench;
    const near = viewer.sheet.pieces.thingsTouching(grown([...point, 0, 0], viewer.reach));
    const measured = near
      .filter(({ entity }) => viewer.shows(`layer ${entity.layer}`))
      .map((piece) => {
        const inside = piece.kind === "Label" ? INSIDE_LABEL_REACHES * viewer.reach : viewer.reach;
        return { id: piece.entity.id, away: distanceToPiece(piece, point, inside) };
      })
      .filter(({ away }) => away < viewer.reach)
      .sort((one, other) => one.away - other.away);
    return [...new Set(measured.map(({ id }) => id))];
  }

  /** @type {(from: Point, to: Point) => number[][]} */
  #stretched(from, to) {
    const { sheet, selection } = this.bench.viewer;
    return sheet.piecesOf(selection).flatMap(({ runs: [run] }) => {
      const ends = [run.slice(0, 2), run.slice(-2)];
      const fixed = ends.filter((end) => distance(end, from));
      return fixed.length === 1 ? [[...fixed[0], ...to]] : [];
    });
  }
}

/** @type {(box: number[]) => [number, number, number, number]} */
export const rectangle = ([left, top, width, height]) => [left, top, width, height];
