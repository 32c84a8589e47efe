// Draws the sheet. While it moves, the last picture is only shifted, if drawing anew would stutter.

/** @import { Drawn } from "./batches.js" */
/** @import { Run } from "./data.js" */
/** @import { Piece } from "./sheet.js" */
/** @import { DrawingViewer } from "./viewer.js" */
import { clamp, penOf, sum } from "../common/dom.js";
import { Batches, drawn } from "./batches.js";
import { distance, grown, overlap, trace } from "./geometry.js";
import { COLOURS, colourOf, freshPen } from "./pens.js";
import { skeletonOf } from "./stages.js";
import { TilePainter } from "./tiles.js";

const FRAME_MS = 12;
const SETTLE_MS = 90;
const LEAST_MARKED_PIXELS = 7; // on the screen; marks on smaller faults would bury the drawing

export class Painter {
  #canvas;
  #pen;
  #viewer;
  #tiles = new TilePainter(() => this.repaint());
  #painted = { zoom: 1, x: 0, y: 0, ms: 0 };
  #frame = 0;
  #timer = 0;
  #skeletonOf = cached(skeletonOf);
  #batchesOf = cached((/** @type {Run[]} */ runs) => new Batches(runs.map((run) => drawn([run]))));
  /** @type {WeakMap<object, number>} of labels, in the face's own proportions */
  #widths = new WeakMap();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {DrawingViewer} viewer
   */
  constructor(canvas, viewer) {
    this.#canvas = canvas;
    this.#pen = penOf(canvas);
    this.#viewer = viewer;
  }

  follow() {
    const [{ zoom, x, y }, last] = [this.#viewer.viewport, this.#painted];
    if (last.ms < FRAME_MS) return this.repaint();
    const ratio = zoom / last.zoom;
    const shift = `${x - last.x * ratio}px, ${y - last.y * ratio}px`;
    this.#canvas.style.transform = `translate(${shift}) scale(${ratio})`;
    this.#canvas.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.repaint(), SETTLE_MS);
  }

  repaint() {
    this.#canvas.ariaBusy = "true";
    this.#frame ||= requestAnimationFrame(() => {
      const [start, { zoom, x, y }] = [performance.now(), this.#viewer.viewport];
      this.#frame = 0;
      this.#canvas.style.transform = "";
      this.#paint();
      this.#canvas.ariaBusy = String(this.#tiles.busy);
      this.#painted = { zoom, x, y, ms: FRAME_MS };
      // Browsers put the drawing off until the frame is composed, so its cost is known only then.
      setTimeout(() => {
        this.#painted.ms = performance.now() - start;
      });
    });
  }

  get #zoom() {
    return this.#viewer.viewport.zoom;
  }

  get #around() {
    return grown(this.#viewer.viewport.visible, 20 / this.#zoom);
  }

  #paint() {
    const viewer = this.#viewer;
    const { data, viewport, opacity } = viewer;
    const [pen, tiles] = [freshPen(this.#canvas, viewport), data.tiles];
    pen.fillStyle = "#fff";
    pen.fillRect(-0.5, -0.5, data.pixels[0], data.pixels[1]);
    if (tiles)
      this.#tiles.draw(pen, viewport, viewer.shows("ink") ? tiles.ink : tiles.scan, opacity);
    if (viewer.shows("vectors")) this.#entities();
    if (tiles && viewer.shows("stray")) this.#tiles.draw(pen, viewport, tiles.stray, 1);
    if (viewer.shows("segments"))
      this.#strokes(this.#batchesOf(data.segments), COLOURS.segments, 2.5);
    if (viewer.shows("skeleton")) {
      const { lines, ends, branches } = this.#skeletonOf(data.chains);
      this.#strokes(lines, COLOURS.skeleton, 1);
      this.#points(ends, COLOURS.ends, true);
      this.#points(branches, COLOURS.branches, false);
    }
    if (viewer.shows("candidates")) this.#symbols();
    this.#doubts();
  }

  #entities() {
    const [pen, zoom] = [this.#pen, this.#zoom];
    for (const batch of this.#viewer.sheet.pieces.touching(this.#around)) {
      const { entity, kind } = batch.members[0];
      if (!this.#viewer.shows(`layer ${entity.layer}`)) continue;
      pen.strokeStyle = pen.fillStyle = colourOf(entity);
      if (kind === "Label") {
        for (const label of batch.members) this.#label(label);
      } else if (kind === "Fill") {
        pen.globalAlpha = 0.6;
        pen.fill(batch.path, "evenodd");
        pen.globalAlpha = 1;
      } else {
        // Thinner than the pen that drew it, so that the ink shows on both sides.
        pen.lineWidth = kind === "Dot" ? entity.pen : clamp(0.5 * entity.pen * zoom, 1, 3) / zoom;
        pen.lineCap = kind === "Dot" ? "round" : "butt";
        pen.setLineDash(sum(entity.dashes) * zoom > 3 ? entity.dashes : []);
        pen.stroke(batch.path);
      }
    }
    pen.setLineDash([]);
  }

  /** @param {Piece} label */
  #label({ entity, runs: [[x, y, endX, endY, topX, topY]] }) {
    const [pen, text] = [this.#pen, entity.text ?? ""];
    const { families, capHeight } = this.#viewer.data.face;
    const [width, height] = [Math.hypot(endX - x, endY - y), Math.hypot(topX - endX, topY - endY)];
    pen.font = `100px ${families}`;
    const natural = this.#widths.get(entity) ?? pen.measureText(text).width;
    this.#widths.set(entity, natural);
    pen.save();
    pen.translate(x, y);
    pen.rotate(Math.atan2(endY - y, endX - x));
    pen.scale(width / natural, height / capHeight / 100);
    pen.fillText(text, 0, 0);
    pen.restore();
  }

  /** @type {(batches: Batches<Drawn>, colour: string, screenWidth: number) => void} */
  #strokes(batches, colour, screenWidth) {
    this.#pen.strokeStyle = colour;
    this.#pen.lineWidth = screenWidth / this.#zoom;
    for (const batch of batches.touching(this.#around)) this.#pen.stroke(batch.path);
  }

  /** @type {(batches: Batches<Drawn>, colour: string, round: boolean) => void} */
  #points(batches, colour, round) {
    const [pen, side] = [this.#pen, clamp(4 * this.#zoom, 2, 8) / this.#zoom];
    pen.fillStyle = colour;
    for (const { members } of batches.touching(this.#around)) {
      pen.beginPath();
      for (const { box } of members) pen.roundRect(...grown(box, side / 2), round ? side : 0);
      pen.fill();
    }
  }

  #symbols() {
    const [pen, zoom, around] = [this.#pen, this.#zoom, this.#around];
    pen.strokeStyle = COLOURS.symbols;
    pen.lineWidth = 1.5 / zoom;
    pen.font = `${11 / zoom}px ${this.#viewer.data.face.families}`;
    for (const { box, kind, confidence } of this.#viewer.data.symbols) {
      if (!box || !overlap(box, around)) continue;
      pen.strokeRect(...grown(box, 0));
      const [words, bottom] = [` ${kind} ${Math.round(100 * confidence)}% `, box[1] + box[3]];
      pen.fillStyle = COLOURS.symbols;
      pen.fillRect(box[0], bottom, pen.measureText(words).width, 14 / zoom);
      pen.fillStyle = "#fff";
      pen.fillText(words, box[0], bottom + 11 / zoom);
    }
  }

  /** Each kind has an outline of its own, for those who cannot tell the colours apart. */
  #doubts() {
    const [pen, zoom, around, viewer] = [this.#pen, this.#zoom, this.#around, this.#viewer];
    const { doubts, strayBoxes, bareRuns } = viewer.data;
    /** @param {number[]} box */
    const isMarked = (box) =>
      overlap(box, around) && Math.max(box[2], box[3]) * zoom > LEAST_MARKED_PIXELS;
    /** @type {(kind: "stray" | "bare" | "reading", outline: () => void) => void} */
    const mark = (kind, outline) => {
      if (!viewer.shows(kind)) return;
      pen.strokeStyle = COLOURS[kind];
      pen.lineWidth = 1.5 / zoom;
      pen.beginPath();
      outline();
      pen.stroke();
    };
    mark("stray", () => {
      for (const box of strayBoxes.filter(isMarked)) pen.rect(...grown(box, 5 / zoom));
    });
    mark("bare", () => {
      for (const { runs, box } of this.#batchesOf(bareRuns).thingsTouching(around)) {
        trace(pen, isMarked(box) ? [...runs, ...crossesAlong(runs[0], 5 / zoom)] : runs);
      }
    });
    mark("reading", () => {
      for (const { kind, box } of doubts) {
        if (kind === "reading" && isMarked(box)) pen.roundRect(...grown(box, 5 / zoom), 24 / zoom);
      }
    });
  }
}

/** @type {(run: Run, arm: number) => Generator<Run>} */
function* crossesAlong(run, arm) {
  let last = [Infinity, Infinity];
  for (let at = 0; at < run.length; at += 2) {
    const [x, y] = run.slice(at, at + 2);
    if (distance([x, y], last) < 4 * arm) continue;
    yield [x - arm, y - arm, x + arm, y + arm];
    yield [x - arm, y + arm, x + arm, y - arm];
    last = [x, y];
  }
}

/**
 * @template {object} Source
 * @template Result
 * @param {(source: Source) => Result} derive
 * @returns {(source: Source) => Result} the same, worked out once for each source
 */
function cached(derive) {
  const results = new WeakMap();
  return (source) => results.get(source) ?? results.set(source, derive(source)).get(source);
}
