// The page's tool that turns two points and their real distance into the value for --width.

/** @import { Point } from "./data.js" */
/** @import { DrawingViewer } from "./viewer.js" */
import { byId } from "../common/dom.js";
import { distance, grown, trace } from "./geometry.js";
import { parseLength, scaleName } from "./lengths.js";
import { strokeTwice } from "./pens.js";

export class Ruler {
  cursor = "crosshair";
  #viewer;
  #known = byId("known", HTMLInputElement);
  /** @type {Point[]} */
  #ends = [];
  /** @type {Point | null} */
  #aim = null;

  /** @param {DrawingViewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    this.#known.oninput = () => this.#report();
    this.#known.placeholder = viewer.data.units === "in" ? `3.5in or 12'-6"` : "90mm or 4.2m";
    this.#report();
  }

  /** @param {Point | null} point */
  hover(point) {
    this.#aim = point && this.#viewer.snap(point);
  }

  /** @param {Point} point */
  click(point) {
    this.#ends = [...(this.#ends.length === 1 ? this.#ends : []), this.#viewer.snap(point)];
    this.#report();
    if (this.#ends.length === 2) this.#known.select();
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    const points = [...this.#ends, ...(this.#aim && this.#ends.length < 2 ? [this.#aim] : [])];
    pen.beginPath();
    if (points.length === 2) trace(pen, [points.flat()]);
    for (const point of points) pen.roundRect(...grown([...point, 0, 0], 5 / zoom), 10 / zoom);
    strokeTwice(pen, zoom);
  }

  #report() {
    const { pixelsPerMm, scale, drawnWidth, units } = this.#viewer.data;
    const [from, to] = this.#ends;
    const onPaper = to ? distance(from, to) / pixelsPerMm : 0;
    const typed = this.#known.value.trim();
    const trueScale = parseLength(typed, units === "in" ? 25.4 : 1) / onPaper;
    const width = +((drawnWidth * trueScale) / scale).toPrecision(6);
    const isKnown = Number.isFinite(trueScale);
    byId("width-option").textContent = isKnown ? `--width ${width}mm` : "";
    let step = `That is a scale of ${scaleName(trueScale)}. Convert the scan again with this option.`;
    if (!isKnown) step = `Write the length like 90mm, 1500, 4.2m or 171'-9".`;
    if (!typed) step = `${onPaper.toFixed(2)} mm on paper. Type the real length.`;
    if (!onPaper) step = "Click both ends of a length that you know.";
    byId("measure-step").textContent = step;
  }
}
