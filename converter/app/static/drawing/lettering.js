// The tool that makes a label of whatever lies in a box, even if nothing was found there.

/** @import { Box, Point } from "../../viewers/drawing/data.js" */
/** @import { Bench } from "./bench.js" */
import { strokeTwice } from "../../viewers/drawing/pens.js";
import { attempt } from "../controls.js";
import { boxBetween } from "./bench.js";
import { rectangle } from "./selecting.js";

export class Letterer {
  cursor = "crosshair";
  hint = "Drag a box tightly round one row of lettering.";
  /** @type {Box | null} */
  #box = null;
  /** @type {Point | null} the first of two clicked corners */
  #corner = null;

  /**
   * @param {Bench} bench
   * @param {(area: Point[]) => Promise<void>} askForText about the selection
   */
  constructor(bench, askForText) {
    this.bench = bench;
    this.askForText = askForText;
    bench.viewer.addEventListener("change", () => this.reset());
  }

  reset() {
    this.#box = this.#corner = null;
  }

  grab() {
    this.reset();
    return true;
  }

  /** @type {(from: Point, to: Point) => void} */
  drag(from, to) {
    this.#box = boxBetween(from, to);
  }

  /** @type {(from: Point, to: Point) => void} */
  drop(from, to) {
    const { bench } = this;
    this.drag(from, to);
    bench.select(bench.viewer.entitiesIn(boxBetween(from, to)).map(({ id }) => id));
    const corners = [from, [from[0], to[1]], to, [to[0], from[1]]];
    attempt(() => this.askForText(corners.map((corner) => bench.inMillimetres(corner))));
  }

  /** @param {Point | null} point */
  hover(point) {
    if (this.#corner && point) this.drag(this.#corner, point);
  }

  /** @param {Point} point */
  click(point) {
    const corner = this.#corner;
    this.#corner = corner ? null : point;
    if (corner) this.drop(corner, point);
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    pen.beginPath();
    if (this.#box) pen.rect(...rectangle(this.#box));
    strokeTwice(pen, zoom);
  }
}
