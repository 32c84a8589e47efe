// Pan and zoom by mouse, wheel or fingers. A sheet's point p is shown at p * zoom + (x, y).

/** @import { Box, Point } from "./data.js" */
import { clamp } from "../common/dom.js";
import { distance } from "./geometry.js";

const MAX_ZOOM = 40;
const CLICK_SLOP_PIXELS = 4;
const FITTED_SHARE = 0.95; // of the surface, that the whole sheet takes
const CLOSE_UP_SHARE = 0.7; // of the surface, that a close-up takes at most
const LEAST_CLOSE_UP = 2.5; // times the zoom that shows the whole sheet

/**
 * Points are the sheet's. A drag that `grab` does not take pans.
 * @typedef {object} Listener
 * @property {() => void} moved
 * @property {(point: Point, event: PointerEvent) => void} hover
 * @property {(point: Point, event: PointerEvent) => void} click
 * @property {(point: Point, event: PointerEvent) => boolean} grab
 * @property {(from: Point, to: Point, event: PointerEvent) => void} drag
 * @property {(from: Point, to: Point, event: PointerEvent) => void} drop
 */

export class Viewport {
  zoom = 1;
  x = 0;
  y = 0;
  sheetSize = [1, 1];
  #surface;
  #listener;
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  /** @type {{from: Point, dragged: boolean, grabbed: boolean} | null} */
  #press = null;
  #fitted = true;
  #usersZoom = 0; // the last that the user chose, since the whole sheet was shown

  /**
   * @param {HTMLElement} surface
   * @param {Listener} listener
   */
  constructor(surface, listener) {
    this.#surface = surface;
    this.#listener = listener;
    surface.addEventListener("pointerdown", (event) => this.#down(event));
    surface.addEventListener("pointermove", (event) => this.#move(event));
    surface.addEventListener("pointerup", (event) => this.#up(event));
    surface.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    surface.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    let centre = this.centre;
    new ResizeObserver(() => {
      const [x, y] = centre;
      centre = this.centre;
      if (this.#fitted) this.fit();
      else this.pan(centre[0] - x, centre[1] - y);
    }).observe(surface);
  }

  get size() {
    return [this.#surface.clientWidth, this.#surface.clientHeight];
  }

  get centre() {
    return this.size.map((side) => side / 2);
  }

  /** @returns {Box} */
  get visible() {
    return [...this.toSheet([0, 0]), ...this.size.map((side) => side / this.zoom)];
  }

  /** @param {Point} point */
  toSheet([x, y]) {
    return [(x - this.x) / this.zoom, (y - this.y) / this.zoom];
  }

  /** @param {Point} point */
  toScreen([x, y]) {
    return [x * this.zoom + this.x, y * this.zoom + this.y];
  }

  fit() {
    this.#centreOn([0, 0, ...this.sheetSize], this.#zoomFor(this.sheetSize, FITTED_SHARE));
    this.#fitted = true;
    this.#usersZoom = 0;
  }

  /**
   * At the user's own zoom if they have zoomed in, and further out only if the box needs it.
   * @param {Box} box
   * @param {number} usualZoom
   */
  closeUp(box, usualZoom) {
    const whole = this.#zoomFor(this.sheetSize, FITTED_SHARE);
    const isOwn = this.#usersZoom > whole;
    const wanted = isOwn ? this.#usersZoom : Math.max(usualZoom, LEAST_CLOSE_UP * whole);
    const most = this.#zoomFor(box.slice(2), isOwn ? 1 : CLOSE_UP_SHARE);
    this.#centreOn(box, Math.max(Math.min(wanted, most), whole));
  }

  /**
   * Some of the sheet always stays under the centre, so that it cannot be lost.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    const [x, y] = this.centre;
    this.x = clamp(this.x + dx, x - this.sheetSize[0] * this.zoom, x);
    this.y = clamp(this.y + dy, y - this.sheetSize[1] * this.zoom, y);
    this.#fitted = false;
    this.#listener.moved();
  }

  /**
   * What was at `from` on the screen is then at `to`.
   * @param {number} factor
   */
  zoomBy(factor, from = this.centre, to = from) {
    const least = Math.min(...this.size) / Math.max(...this.sheetSize) / 2;
    const ratio = clamp(this.zoom * factor, least, MAX_ZOOM) / this.zoom;
    this.#usersZoom = this.zoom *= ratio;
    this.pan(
      to[0] - this.x - (from[0] - this.x) * ratio,
      to[1] - this.y - (from[1] - this.y) * ratio,
    );
  }

  /** @type {(size: number[], share: number) => number} */
  #zoomFor([width, height], share) {
    const [across, down] = this.size;
    return Math.min((share * across) / width, (share * down) / height, MAX_ZOOM) || 1;
  }

  /** @type {(box: Box, zoom: number) => void} */
  #centreOn([left, top, width, height], zoom) {
    this.zoom = zoom;
    this.x = this.centre[0] - (left + width / 2) * zoom;
    this.y = this.centre[1] - (top + height / 2) * zoom;
    this.pan(0, 0);
  }

  /** @param {MouseEvent} event */
  #at(event) {
    const { left, top } = this.#surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {PointerEvent} event */
  #down(event) {
    this.#surface.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.#at(event));
    const alone = this.#pointers.size === 1 && event.button === 0;
    const from = this.toSheet(this.#at(event));
    this.#press = alone ? { from, dragged: false, grabbed: false } : null;
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const [at, before, press] = [this.#at(event), this.#pointers.get(event.pointerId), this.#press];
    if (!before) return this.#listener.hover(this.toSheet(at), event);
    if (press && !press.dragged) {
      if (distance(before, at) < CLICK_SLOP_PIXELS) return;
      press.dragged = true;
      press.grabbed = this.#listener.grab(press.from, event);
    }
    const other = [...this.#pointers.values()].find((each) => each !== before);
    this.#pointers.set(event.pointerId, at);
    if (other) {
      const spread = Math.max(distance(at, other), 1) / Math.max(distance(before, other), 1);
      this.zoomBy(spread, midway(before, other), midway(at, other));
    } else if (press?.grabbed) {
      this.#listener.drag(press.from, this.toSheet(at), event);
    } else {
      this.pan(at[0] - before[0], at[1] - before[1]);
    }
  }

  /** @param {PointerEvent} event */
  #up(event) {
    const [press, point] = [this.#press, this.toSheet(this.#at(event))];
    this.#pointers.delete(event.pointerId);
    this.#press = null;
    if (press?.grabbed) this.#listener.drop(press.from, point, event);
    else if (press && !press.dragged) this.#listener.click(point, event);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const pinching = event.ctrlKey; // as browsers report two fingers on a touchpad
    this.zoomBy(Math.exp(-clamp(pixels * (pinching ? 5 : 1), -200, 200) / 400), this.#at(event));
  }
}

/** @type {(one: Point, other: Point) => Point} */
const midway = (one, other) => [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2];
