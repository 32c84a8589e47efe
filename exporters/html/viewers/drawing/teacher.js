// The page's tool that turns a box into the command that teaches what is in it.

/** @import { DrawingData, Point } from "./data.js" */
import { byId, clamp } from "../common/dom.js";
import { boxOf } from "./geometry.js";
import { strokeTwice } from "./pens.js";

export class Teacher {
  cursor = "crosshair";
  #data;
  #name = byId("symbol-name", HTMLInputElement);
  /** @type {Point[]} */
  #corners = [];
  #waiting = false; // for a second click

  /** @param {DrawingData} data */
  constructor(data) {
    this.#data = data;
    this.#name.oninput = () => this.#report();
  }

  /** @param {Point | null} point */
  hover(point) {
    if (this.#waiting && point) this.#corners[1] = point;
  }

  /** @param {Point} point */
  click(point) {
    if (this.#waiting) return this.drag(this.#corners[0], point);
    this.#corners = [point, point];
    this.#waiting = true;
    this.#report();
  }

  grab() {
    return true;
  }

  /** @type {(from: Point, to: Point) => void} */
  drag(from, to) {
    this.#corners = [from, to];
    this.#waiting = false;
    this.#report();
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    if (!this.#corners.length) return;
    const [left, top, width, height] = this.#box;
    pen.beginPath();
    pen.rect(left - 0.5, top - 0.5, width, height);
    strokeTwice(pen, zoom);
  }

  get #box() {
    const { pixels } = this.#data;
    return boxOf(
      this.#corners.map((at) => at.map((it, axis) => Math.round(clamp(it + 0.5, 0, pixels[axis])))),
    );
  }

  /** The command takes the whole scan, of which the sheet may be a part. */
  get #boxOnScan() {
    const [{ pixels, scanCorners }, [left, top, width, height]] = [this.#data, this.#box];
    if (!scanCorners.length) return this.#box;
    const [a, b, c, d] = scanCorners;
    const corners = [left, left + width].flatMap((x) =>
      [top, top + height].map((y) => {
        const [u, v] = [x / pixels[0], y / pixels[1]];
        return between(between(a, b, u), between(d, c, u), v).map(Math.round);
      }),
    );
    return boxOf(corners);
  }

  #report() {
    const box = `${this.#name.value.trim() || "symbol"}=${this.#boxOnScan.join()}`;
    const quoted = /^[\w=,.-]+$/.test(box) ? box : `'${box.replaceAll("'", "'\\''")}'`;
    const command = `unscan teach symbols.json ${this.#data.scanArguments} --box ${quoted}`;
    byId("teach-command").textContent = this.#corners.length && !this.#waiting ? command : "";
  }
}

/** @type {(from: Point, to: Point, share: number) => Point} */
const between = (from, to, share) => from.map((each, axis) => each + share * (to[axis] - each));
