// The scan alone at a place in doubt, with its label upright. On the sheet the reading hides the ink.

/** @import { Bench, DrawingItem } from "./bench.js" */
import { make, penOf } from "../../viewers/common/dom.js";
import { boxOf, grown } from "../../viewers/drawing/geometry.js";
import { TilePainter } from "../../viewers/drawing/tiles.js";
import { isLabel } from "./actions.js";
import { middleOf } from "./bench.js";

const [SHORT_WIDTH, LONG_WIDTH, HEIGHT] = [576, 1600, 152]; // twice the size at which it is shown
const FILLED_SHARES = [0.92, 0.45]; // of the width and the height
const CLEAR_HEIGHTS = 0.85; // of the label, on each side of its middle
const MAX_ZOOM = 5.5; // beyond which the scan's pixels would show as squares

/**
 * Makes a function that gives the picture of a doubt about lettering.
 * @param {Bench} bench
 */
export function closeUps(bench) {
  const canvas = make("canvas", { className: "close-up", height: HEIGHT });
  Object.assign(canvas, { role: "img", ariaLabel: "The scan at this place" });
  let paint = () => {};
  const painter = new TilePainter(() => paint());
  return (/** @type {DrawingItem} */ doubt, /** @type {boolean} */ isLong) => {
    const about = doubt.entities.flatMap((id) => bench.viewer.entity(id) ?? []);
    const scan = bench.view.tiles?.scan;
    if (!scan || !doubt.typed || !about.length) return null;
    const runs = about.flatMap(({ pieces }) => pieces.flatMap((piece) => piece[2]));
    const box = boxOf(runs);
    const [x, y, endX, endY, topX, topY] = runs[0];
    const [angle, ...sides] = isLabel(about[0])
      ? [
          Math.atan2(endY - y, endX - x),
          Math.hypot(endX - x, endY - y),
          Math.hypot(topX - endX, topY - endY),
        ]
      : [0, box[2], box[3]];
    const width = isLong ? LONG_WIDTH : SHORT_WIDTH;
    canvas.width = width;
    const fits = [width, HEIGHT].map((side, n) => (FILLED_SHARES[n] * side) / sides[n]);
    const [zoom, middle] = [Math.min(...fits, MAX_ZOOM), middleOf(box)];
    const visible = grown([...middle, 0, 0], width / zoom);
    paint = () => {
      const pen = penOf(canvas);
      pen.reset();
      pen.translate(width / 2, HEIGHT / 2);
      pen.rotate(-angle);
      pen.scale(zoom, zoom);
      pen.translate(-middle[0], -middle[1]);
      painter.draw(pen, /** @type {any} */ ({ zoom, visible }), scan, 1);
      pen.resetTransform();
      pen.fillStyle = "#fffb"; // the rows above and below fade
      const margin = Math.max(HEIGHT / 2 - CLEAR_HEIGHTS * zoom * sides[1], 0);
      for (const top of [0, HEIGHT - margin]) pen.fillRect(0, top, width, margin);
      canvas.ariaBusy = `${painter.busy}`;
    };
    paint();
    return canvas;
  };
}
