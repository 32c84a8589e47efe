// A drawing over its scan, to be panned, zoomed and worked on with a tool.

/** @import { Actions } from "../common/keys.js" */
/** @import { Box, Doubt, DrawingData, Point } from "./data.js" */
import { least, make, onPress } from "../common/dom.js";
import { icon } from "../common/icons.js";
import { showTip } from "../common/tip.js";
import { distance, grown, holds, trace, widened } from "./geometry.js";
import { Inspector } from "./inspector.js";
import { Painter } from "./painter.js";
import { freshPen, strokeTwice } from "./pens.js";
import { distanceToPiece, Sheet, snapPointsOf } from "./sheet.js";
import { Viewport } from "./viewport.js";

const MOUSE_REACH_PIXELS = 9;
const FINGER_REACH_PIXELS = 18;
const PAN_STEP_PIXELS = 60;
const LABEL_MARGIN_PIXELS = 5; // so that its outline hides no letter
const ZOOM_STEP = 1.5;
const CLOSE_UP_PIXELS_A_MM = 9; // of paper
const SELECTED = "#8fb8ff";
const OFF_AT_FIRST = ["ink", "skeleton", "segments", "candidates"];

/**
 * What the pointer does. Points are the sheet's, and a hover at null means that it has left.
 * @typedef {object} Tool
 * @property {(point: Point | null, event: PointerEvent | KeyboardEvent | null) => void} [hover]
 * @property {(point: Point, event: PointerEvent | KeyboardEvent) => void} [click]
 * @property {(point: Point, event: PointerEvent) => boolean} [grab] true takes the drag
 * @property {(from: Point, to: Point, event: PointerEvent) => void} [drag]
 * @property {(from: Point, to: Point, event: PointerEvent) => void} [drop]
 * @property {(pen: CanvasRenderingContext2D, zoom: number) => void} [draw]
 * @property {string} [cursor]
 */

/** Fires "change" when it has new data. Its styles are in viewer.css. */
export class DrawingViewer extends EventTarget {
  sheet = new Sheet();
  opacity = 0.45; // of the scan
  /** @type {Set<number>} ids of entities */
  selection = new Set();
  /** @type {DrawingData | undefined} */
  #data;
  /** @type {Tool} */
  #tool = new Inspector(this);
  /** @type {Pick<Doubt, "box" | "entities"> | null} */
  #doubt = null;
  /** @type {Map<string, boolean>} what the user has switched on or off */
  #switched = new Map();
  #reachPixels = MOUSE_REACH_PIXELS;
  #painter;
  #marks = make("canvas", {
    className: "marks",
    tabIndex: 0,
    role: "application",
    ariaLabel:
      "The drawing over its scan. Arrows move it, plus and minus zoom, Enter clicks its centre.",
  });

  /** @param {HTMLElement} root */
  constructor(root) {
    super();
    const [canvas, marks] = [make("canvas", { ariaHidden: "true" }), this.#marks];
    root.classList.add("drawing-viewer");
    root.append(canvas, marks, make("div", { className: "sight" }), this.#zoomButtons());
    this.#painter = new Painter(canvas, this);
    this.viewport = new Viewport(marks, {
      moved: () => {
        if (!this.#data) return;
        this.#painter.follow();
        this.#use((tool) => tool.hover?.(null, null));
      },
      hover: (point, event) => this.#use((tool) => tool.hover?.(point, event)),
      click: (point, event) => this.#use((tool) => tool.click?.(point, event)),
      grab: (point, event) => this.#tool.grab?.(point, event) ?? false,
      drag: (from, to, event) => this.#use((tool) => tool.drag?.(from, to, event)),
      drop: (from, to, event) => this.#use((tool) => tool.drop?.(from, to, event)),
    });
    marks.onpointerenter = ({ pointerType }) => {
      this.#reachPixels = pointerType === "touch" ? FINGER_REACH_PIXELS : MOUSE_REACH_PIXELS;
    };
    marks.onpointerleave = (event) => {
      if (event.pointerType !== "touch") this.#use((tool) => tool.hover?.(null, event));
    };
  }

  get data() {
    if (!this.#data) throw new Error("The viewer has been shown no drawing.");
    return this.#data;
  }

  /**
   * The view, the switches and the selection stay as they are.
   * @param {DrawingData} data
   */
  show(data) {
    const isNewSheet = `${data.pixels}` !== `${this.#data?.pixels}`;
    this.#data = data;
    this.sheet.set(data.entities);
    this.viewport.sheetSize = data.pixels;
    if (isNewSheet) this.viewport.fit();
    this.#painter.repaint();
    this.select([...this.selection].filter((id) => this.entity(id)));
    this.dispatchEvent(new Event("change"));
  }

  get tool() {
    return this.#tool;
  }

  set tool(tool) {
    this.#tool.hover?.(null, null);
    this.#tool = tool;
    this.#marks.style.cursor = tool.cursor ?? "";
    this.redrawMarks();
  }

  /** How near the pointer must come to a thing, in the sheet's pixels. */
  get reach() {
    return this.#reachPixels / this.viewport.zoom;
  }

  /** @param {string} name "vectors", a stage, a kind of doubt, or "layer NAME" */
  shows(name) {
    const isHidden = this.data.hiddenLayers.some((layer) => name === `layer ${layer}`);
    return this.#switched.get(name) ?? !(isHidden || OFF_AT_FIRST.includes(name));
  }

  /** @param {string} name */
  toggle(name) {
    this.#switched.set(name, !this.shows(name));
    this.repaint();
  }

  repaint() {
    this.#painter.repaint();
  }

  /** @param {number} id */
  entity(id) {
    return this.sheet.piecesOf([id]).at(0)?.entity;
  }

  /** @param {Point} point */
  pieceAt(point) {
    const { reach } = this;
    const near = this.#shownPieces(grown([...point, 0, 0], reach));
    return least(near, (piece) => distanceToPiece(piece, point, reach), reach);
  }

  /** @param {Box} box which must hold the whole of each */
  entitiesIn(box) {
    const touched = new Set(this.#shownPieces(box).map(({ entity }) => entity));
    return [...touched].filter(({ id }) =>
      this.sheet.piecesOf([id]).every((it) => holds(box, it.box)),
    );
  }

  /**
   * The nearest end, corner, dot or centre within reach, or else the point itself.
   * @param {Point} point
   */
  snap(point) {
    // The centre of an arc may lie far outside its box.
    const points = this.#shownPieces(this.viewport.visible).flatMap(snapPointsOf);
    return least(points, (each) => distance(each, point), this.reach) ?? point;
  }

  /** @param {Iterable<number>} ids */
  select(ids) {
    this.selection = new Set(ids);
    this.redrawMarks();
  }

  /** @param {Pick<Doubt, "box" | "entities"> | null} doubt is shown close up, and marked */
  goTo(doubt) {
    this.#doubt = doubt;
    if (doubt) this.viewport.closeUp(doubt.box, CLOSE_UP_PIXELS_A_MM / this.data.pixelsPerMm);
    this.redrawMarks();
  }

  /**
   * @param {string[]} lines
   * @param {Point} point of the sheet
   */
  tell(lines, point = [0, 0]) {
    const { left, top } = this.#marks.getBoundingClientRect();
    const [x, y] = this.viewport.toScreen(point);
    showTip(lines, left + x, top + y);
  }

  redrawMarks() {
    if (!this.#data) return;
    const [pen, { zoom }] = [freshPen(this.#marks, this.viewport), this.viewport];
    if (this.#doubt) {
      pen.beginPath();
      pen.roundRect(...grown(this.#doubt.box, 14 / zoom), 10 / zoom);
      strokeTwice(pen, zoom);
      pen.globalAlpha = 0.4;
      this.outline(pen, this.#doubt.entities);
      pen.globalAlpha = 1;
    }
    this.outline(pen, this.selection, SELECTED);
    this.#tool.draw?.(pen, zoom);
  }

  /** @type {(pen: CanvasRenderingContext2D, ids: Iterable<number>, halo?: string) => void} */
  outline(pen, ids, halo) {
    pen.beginPath();
    const margin = LABEL_MARGIN_PIXELS / this.viewport.zoom;
    for (const { kind, runs } of this.sheet.piecesOf(ids)) {
      trace(pen, kind === "Label" ? [widened(runs[0], margin)] : runs);
    }
    strokeTwice(pen, this.viewport.zoom, halo);
  }

  /**
   * Keys move the sheet under a sight at the centre, which stands in for the pointer.
   * @returns {Actions}
   */
  get keys() {
    const { viewport } = this;
    const sight = () => viewport.toSheet(viewport.centre);
    /** @type {(across: number, down: number) => (event: KeyboardEvent) => void} */
    const pan = (across, down) => (event) => {
      const step = event.shiftKey ? 2 : PAN_STEP_PIXELS;
      this.#marks.focus({ focusVisible: true });
      viewport.pan(across * step, down * step);
      this.#use((tool) => tool.hover?.(sight(), event));
    };
    return {
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
      Enter: (event) => this.#use((tool) => tool.click?.(sight(), event)),
      "+": () => viewport.zoomBy(ZOOM_STEP),
      "=": () => viewport.zoomBy(ZOOM_STEP),
      "-": () => viewport.zoomBy(1 / ZOOM_STEP),
      0: () => viewport.fit(),
      x: () => this.toggle("vectors"),
    };
  }

  /** @param {(tool: Tool) => void} action */
  #use(action) {
    if (!this.#data) return;
    action(this.#tool);
    this.redrawMarks();
  }

  /** @param {Box} box */
  #shownPieces(box) {
    const pieces = this.sheet.pieces.thingsTouching(box);
    const layers = [...new Set(pieces.map(({ entity }) => entity.layer))];
    const shown = new Set(layers.filter((layer) => this.shows(`layer ${layer}`)));
    return pieces.filter(({ entity }) => shown.has(entity.layer));
  }

  #zoomButtons() {
    const zoomOut = make("button", { ariaLabel: "Zoom out" }, icon("minus"));
    const fit = make("button", { title: "Show the whole sheet (0)" }, "Fit");
    const zoomIn = make("button", { ariaLabel: "Zoom in" }, icon("plus"));
    onPress(zoomOut, () => this.viewport.zoomBy(1 / ZOOM_STEP));
    onPress(fit, () => this.viewport.fit());
    onPress(zoomIn, () => this.viewport.zoomBy(ZOOM_STEP));
    const group = { className: "zoom joined", role: "group", ariaLabel: "Zoom" };
    return make("div", group, zoomOut, fit, zoomIn);
  }
}
