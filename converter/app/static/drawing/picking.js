// The tools that take a few snapped points: a line, a circle, an arc, a split and a true size.

/** @import { Point } from "../../viewers/drawing/data.js" */
/** @import { Aim, Bench } from "./bench.js" */
import { make } from "../../viewers/common/dom.js";
import { distance, trace } from "../../viewers/drawing/geometry.js";
import { parseLength, scaleName } from "../../viewers/drawing/lengths.js";
import { strokeTwice } from "../../viewers/drawing/pens.js";
import { Refusal } from "../api.js";
import { entry, field } from "../controls.js";
import { drawHandles } from "./bench.js";

const AIM_PIXELS = 10;
const HINTS = {
  line: ["Click where the line starts.", "Click where it ends. Shift keeps it level or upright."],
  circle: ["Click the centre.", "Click a point on the circle."],
  arc: ["Click where the arc starts.", "Click a point on it.", "Click where it ends."],
};

class Picker {
  cursor = "crosshair";
  /** @type {Aim[]} */
  picked = [];
  /** @type {Aim | null} */
  aimed = null;

  /** @param {Bench} bench */
  constructor(bench) {
    this.bench = bench;
  }

  reset() {
    this.picked = [];
  }

  /** @type {(point: Point | null, event: {shiftKey: boolean} | null) => void} */
  hover(point, event) {
    const last = this.picked.at(-1)?.point;
    if (!point || !last || !event?.shiftKey) {
      this.aimed = point && this.bench.aim(point);
      return;
    }
    // Level on the straightened sheet, which may lie askew on its scan.
    const [a, b] = this.bench.view.toDrawing;
    const [skew, way] = [Math.atan2(b, a), Math.atan2(point[1] - last[1], point[0] - last[0])];
    const angle = skew + (Math.round((way - skew) / (Math.PI / 2)) * Math.PI) / 2;
    const length = distance(last, point) * Math.cos(way - angle);
    const square = [last[0] + length * Math.cos(angle), last[1] + length * Math.sin(angle)];
    this.aimed = { point: square, ids: [] };
  }

  /** @type {(point: Point, event: {shiftKey: boolean}) => void} */
  pick(point, event) {
    this.hover(point, event);
    if (this.aimed) this.picked.push(this.aimed);
  }

  /** The picked points as a correction wants them. */
  get fields() {
    const points = this.picked.map(({ point }) => this.bench.inMillimetres(point));
    return { points, snap_to: this.picked.flatMap(({ ids }) => ids) };
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number, kind?: string) => void} */
  draw(pen, zoom, kind = "line") {
    const snapped = this.aimed?.ids.length ? [this.aimed.point] : [];
    const fixed = this.picked.map(({ point }) => point);
    const isOpen = fixed.length < (kind === "arc" ? 3 : 2);
    const points = this.aimed && isOpen ? [...fixed, this.aimed.point] : fixed;
    pen.beginPath();
    if (points.length > 1) sketch(pen, kind, points);
    strokeTwice(pen, zoom);
    drawHandles(pen, [...fixed, ...snapped], AIM_PIXELS / zoom);
  }
}

export class Pencil extends Picker {
  /**
   * @param {Bench} bench
   * @param {keyof typeof HINTS} kind
   */
  constructor(bench, kind) {
    super(bench);
    this.kind = kind;
  }

  get hint() {
    return HINTS[this.kind][this.picked.length];
  }

  /** @type {(point: Point, event: {shiftKey: boolean}) => void} */
  click(point, event) {
    this.pick(point, event);
    if (this.picked.length === HINTS[this.kind].length) {
      const places = this.picked.map((aim) => aim.point);
      this.bench.correct({ type: "draw", kind: this.kind, ...this.fields }, places);
      this.reset();
    }
    this.bench.changed();
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    super.draw(pen, zoom, this.kind);
  }
}

export class Splitter extends Picker {
  hint = "Click a line or a curve where it should be split.";

  /** @param {Point} point */
  click(point) {
    const { bench } = this;
    const entity = bench.viewer.pieceAt(point)?.entity.id;
    const at = bench.aim(point).point;
    if (entity) bench.correct({ type: "split", entity, at: bench.inMillimetres(at) }, [at]);
  }
}

export class Sizer extends Picker {
  get hint() {
    if (this.picked.length === 2) return "Type its real length, and press Enter.";
    return `Click ${this.picked.length ? "the other" : "one"} end of a length that you know.`;
  }

  /** @type {(point: Point, event: {shiftKey: boolean}) => void} */
  click(point, event) {
    if (this.picked.length === 2) this.reset();
    this.pick(point, event);
    this.bench.changed();
  }

  panel() {
    if (this.picked.length < 2) return [];
    const { points, snap_to } = this.fields;
    const { units } = this.bench.view;
    const now = distance(points[0], points[1]) / mmPer(units);
    const set = async (/** @type {string} */ typed) => {
      if (await setTrueSize(this.bench, points, typed, snap_to)) this.reset();
      this.bench.changed();
    };
    const input = entry("", set, `90mm, 2.4 m or 12'-6"`);
    input.autofocus = true;
    const measure = `It now measures ${+now.toPrecision(5)} ${units}.`;
    return [
      make("h2", {}, "True size"),
      make("p", { className: "quiet" }, measure),
      field("Real length", input),
    ];
  }
}

/**
 * @param {Bench} bench
 * @param {Point[]} ends in millimetres
 * @param {string} typed
 * @param {number[]} snap_to
 */
export async function setTrueSize(bench, [start, end], typed, snap_to = []) {
  const length = parseLength(typed, mmPer(bench.view.units));
  if (!length) throw new Refusal(`“${typed}” is not a length. Write it like 90mm or 12'-6".`);
  const isSet = await bench.host.correct([{ type: "settruesize", start, end, length, snap_to }]);
  if (isSet) bench.host.say(`The scale is now ${scaleName(bench.view.scale)}.`);
  return isSet;
}

/** @param {string} units */
export const mmPer = (units) => (units === "in" ? 25.4 : 1);

/**
 * Only a preview: the server makes the shape itself.
 * @type {(pen: CanvasRenderingContext2D, kind: string, points: Point[]) => void}
 */
function sketch(pen, kind, points) {
  const [[x, y], second, third] = points;
  if (kind === "circle") return pen.arc(x, y, distance([x, y], second), 0, 2 * Math.PI);
  const [bx, by, cx, cy] = [second, third ?? second].flatMap((at) => [at[0] - x, at[1] - y]);
  const turn = 2 * (bx * cy - by * cx);
  if (!turn) return trace(pen, [points.flat()]);
  const [b, c] = [bx * bx + by * by, cx * cx + cy * cy];
  const [ox, oy] = [(cy * b - by * c) / turn, (bx * c - cx * b) / turn];
  const [first, last] = [Math.atan2(-oy, -ox), Math.atan2(cy - oy, cx - ox)];
  pen.arc(x + ox, y + oy, Math.hypot(ox, oy), first, last, turn < 0);
}
