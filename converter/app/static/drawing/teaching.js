// The tool that finds the copies of a boxed symbol, and makes a symbol of each.

/** @import { Box, Point } from "../../viewers/drawing/data.js" */
/** @import { Bench } from "./bench.js" */
import { counted, make } from "../../viewers/common/dom.js";
import { holds } from "../../viewers/drawing/geometry.js";
import { strokeTwice } from "../../viewers/drawing/pens.js";
import { attempt, button, entry, field } from "../controls.js";
import { boxBetween } from "./bench.js";
import { rectangle } from "./selecting.js";

export class Teacher {
  cursor = "crosshair";
  /** @type {Box | null} */
  #example = null;
  /** @type {Point | null} the first of two clicked corners */
  #corner = null;
  /** @type {Box[] | null} the example first */
  #copies = null;
  /** @type {Set<Box>} */
  #rejected = new Set();
  #isSearching = false;
  #name = "";

  /** @param {Bench} bench */
  constructor(bench) {
    this.bench = bench;
  }

  get hint() {
    if (this.#isSearching) return "Looking for its copies…";
    if (this.#copies) return "Click any box that is not this symbol.";
    return "Drag a box round one example of a symbol.";
  }

  reset() {
    this.#example = this.#corner = this.#copies = null;
    this.#isSearching = false;
    this.#rejected.clear();
  }

  grab() {
    this.reset();
    return true;
  }

  /** @type {(from: Point, to: Point) => void} */
  drag(from, to) {
    this.#example = boxBetween(from, to).map(Math.round);
  }

  /** @type {(from: Point, to: Point) => Promise<void>} */
  async drop(from, to) {
    this.drag(from, to);
    const box = this.#example;
    this.#isSearching = true;
    this.bench.changed();
    await attempt(async () => {
      const copies = await this.bench.host.ask({ type: "findcopies", box });
      if (this.#example !== box) return;
      this.#copies = copies;
      if (copies.length > 1) this.bench.viewer.viewport.fit();
    });
    if (this.#example !== box) return;
    this.#isSearching = false;
    this.#example = null;
    this.bench.changed();
  }

  /** @param {Point | null} point */
  hover(point) {
    if (this.#corner && point) this.drag(this.#corner, point);
  }

  /** @param {Point} point */
  click(point) {
    const corner = this.#corner;
    const copy = this.#copies?.find((box) => holds(box, [...point, 0, 0]));
    this.#corner = corner || this.#copies ? null : point;
    if (corner) this.drop(corner, point);
    if (copy && !this.#rejected.delete(copy)) this.#rejected.add(copy);
    this.bench.changed();
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    pen.beginPath();
    for (const box of this.#example ? [this.#example] : this.#kept) pen.rect(...rectangle(box));
    strokeTwice(pen, zoom);
    pen.beginPath();
    for (const box of this.#rejected) pen.rect(...rectangle(box));
    pen.setLineDash([4 / zoom, 4 / zoom]);
    pen.stroke();
  }

  panel() {
    if (!this.#copies) return [];
    const mark = async () => {
      const correction = { type: "marksymbols", kind: this.#name || "symbol", boxes: this.#kept };
      if (await this.bench.host.correct([correction])) this.reset();
      this.bench.changed();
    };
    const name = entry(this.#name, mark, "valve");
    name.autofocus = true;
    name.oninput = () => {
      this.#name = name.value;
    };
    return [
      make("h2", {}, `Found ${counted(this.#copies.length, "copy", "copies")}`),
      field("Name", name),
      button(`Make ${counted(this.#kept.length, "symbol")}`, mark, { className: "primary" }),
    ];
  }

  get #kept() {
    return (this.#copies ?? []).filter((box) => !this.#rejected.has(box));
  }
}
