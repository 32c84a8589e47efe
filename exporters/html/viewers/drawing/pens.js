// The colours of a sheet, and the pens that draw on it.

/** @import { Viewport } from "./viewport.js" */
import { penOf } from "../common/dom.js";

export const COLOURS = {
  lines: "#1559d6",
  dashed: "#0a7f8c",
  text: "#137333",
  symbols: "#7a30c9",
  dimensions: "#a3341f",
  hatches: "#66788f",
  stray: "#e04600",
  bare: "#c4127f",
  reading: "#9a6700",
  skeleton: "#1b2230",
  ends: "#137333",
  branches: "#d01818",
  segments: "#b25e00",
  highlight: "#ffc400",
};

/** @type {Record<string, string>} */
const LAYER_COLOURS = {
  DASHED: COLOURS.dashed,
  CENTRE: COLOURS.dashed,
  TEXT: COLOURS.text,
  LETTERING: COLOURS.text,
  SYMBOLS: COLOURS.symbols,
  DIMENSIONS: COLOURS.dimensions,
  HATCHES: COLOURS.hatches,
};

/** @param {{layer: string, colour: string}} entity coloured ink keeps its own colour */
export const colourOf = ({ layer, colour }) => colour || (LAYER_COLOURS[layer] ?? COLOURS.lines);

/**
 * A cleared context that takes the sheet's coordinates.
 * @param {HTMLCanvasElement} canvas
 * @param {Viewport} viewport
 */
export function freshPen(canvas, { size, zoom, x, y }) {
  const [width, height] = size.map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = penOf(canvas);
  pen.resetTransform();
  pen.clearRect(0, 0, width, height);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.transform(zoom, 0, 0, zoom, x, y);
  pen.lineJoin = pen.lineCap = "round";
  return pen;
}

/**
 * Strokes the pen's path as a dark line in a bright halo, which shows on ink and paper alike.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} zoom
 */
export function strokeTwice(pen, zoom, halo = COLOURS.highlight) {
  pen.strokeStyle = halo;
  pen.lineWidth = 6 / zoom;
  pen.stroke();
  pen.strokeStyle = COLOURS.skeleton;
  pen.lineWidth = 1.5 / zoom;
  pen.stroke();
}
