// Draws a line of the stand from the pictures of its bars' systems.

/** @import { Picture, StandData } from "./data.js" */
/** @import { Cell, PlacedLine } from "./reflow.js" */
import { make, penOf } from "../common/dom.js";
import { fromBase64 } from "../common/packed.js";

const CLEF_RISE_SPACES = 2; // of a treble clef above its staff
const CLEF_INDENT_SPACES = 1.4; // of that part of it
const JOIN_SPACES = 0.8; // a stroke that runs this far on both sides of a seam is drawn across it
const ENGRAVED_OPACITY = 0.55; // what was read, and not scanned, shows in grey

export class LinePainter {
  /** @type {Map<Picture, Promise<ImageBitmap>>} */
  #images = new Map();
  #signs;
  #headroom;

  /** @param {StandData} stand */
  constructor({ signs, signsHeadroom }) {
    this.#headroom = signsHeadroom;
    this.#signs = signs.map((svg) =>
      make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
    );
    this.ready = Promise.all(this.#signs.map((image) => image.decode()));
  }

  /**
   * Decoding the next page now makes its turn instant, and a long score cannot fill the memory.
   * @param {PlacedLine[]} lines
   */
  keepReady(lines) {
    const pictures = lines.flatMap(({ cells }) => [
      cells[0].opening,
      ...cells.map((it) => it.picture),
    ]);
    this.#images = new Map(pictures.map((picture) => [picture, this.#image(picture)]));
  }

  /** @param {Cell} cell */
  headingWidth(cell) {
    const { heading, opening } = cell;
    const engraved = heading.engraved.map((at) =>
      at === null ? 0 : this.#signSize(at, opening)[0],
    );
    return Math.max(scannedHeadingWidth(cell), ...engraved);
  }

  /** @param {PlacedLine} line */
  async draw(line) {
    const [width, height] = [line.width * line.zoom, line.height * line.zoom];
    const canvas = make("canvas", {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
      style: `width: ${width}px; height: ${height}px`,
    });
    const [pen, unit, [first]] = [penOf(canvas), line.zoom * devicePixelRatio, line.cells];
    pen.imageSmoothingQuality = "high";
    let x = 0;
    /** @type {(picture: Picture, left: number, width: number, span: number) => Promise<void>} */
    const add = async (picture, left, width, span) => {
      const [from, to] = [Math.round(x * unit), Math.round((x + span) * unit)];
      const columns = respaced(picture, await this.#image(picture), left, width, line);
      pen.drawImage(columns, from, 0, to - from, canvas.height);
      x += span;
    };
    await add(first.opening, first.opening.edges[0], scannedHeadingWidth(first), line.heading);
    for (const { picture, left, width } of line.cells)
      await add(picture, left, width, width * line.stretch);
    pen.scale(unit, unit);
    this.#mendHeading(pen, line);
    return canvas;
  }

  /** @type {(pen: CanvasRenderingContext2D, line: PlacedLine) => void} */
  #mendHeading(pen, { cells: [{ heading, opening, opensSystem }], tops, heading: width }) {
    const { space } = opening;
    pen.fillStyle = "#fff";
    if (!opensSystem) {
      // The bar number and the words above a heading belong to its system's first bar alone.
      pen.fillRect(0, 0, width, Math.max(tops[0] - CLEF_RISE_SPACES * space, 0));
      pen.fillRect(0, 0, CLEF_INDENT_SPACES * space, Math.max(tops[0] - 0.3 * space, 0));
    }
    for (const [staff, signs] of heading.engraved.entries()) {
      if (signs === null) continue;
      const [left, top] = [space / 2, tops[staff] - this.#headroom * space];
      const [, height] = this.#signSize(signs, opening);
      pen.fillRect(left, top + space, width - left, height - 2 * space);
      pen.globalAlpha = ENGRAVED_OPACITY;
      pen.drawImage(this.#signs[signs], left, top, width - left, height);
      pen.globalAlpha = 1;
    }
  }

  /** @type {(signs: number, picture: Picture) => number[]} */
  #signSize(signs, { space }) {
    const { naturalWidth, naturalHeight } = this.#signs[signs];
    const height = (4 + 2 * this.#headroom) * space;
    return [(naturalWidth * height) / naturalHeight, height];
  }

  /** @param {Picture} picture */
  #image(picture) {
    const image = this.#images.get(picture) ?? createImageBitmap(fromBase64(picture.image));
    this.#images.set(picture, image);
    return image;
  }
}

/** @param {Cell} cell */
const scannedHeadingWidth = ({ heading, opening }) =>
  (heading.keyless ? opening.clefsEnd : opening.heading) - opening.edges[0];

/**
 * Columns of a picture, opened along its seams until each staff is at the line's level.
 * @type {(picture: Picture, image: ImageBitmap, left: number, width: number, line: PlacedLine)
 *   => HTMLCanvasElement}
 */
function respaced({ staves, seams, size, space }, image, left, width, { tops, height }) {
  const canvas = make("canvas", { width, height });
  const pen = penOf(canvas);
  const drops = staves.map(([top], staff) => tops[staff] - top);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width, height);
  pen.translate(-left, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(image, 0, drops[0]);
  for (const [above, seam] of seams.entries()) {
    const [from, to] = drops.slice(above);
    if (to === drops[0]) continue;
    const bottom = staves[above + 2]?.[0] ?? size[1];
    for (const [at, [x, y]] of seam.entries()) {
      const across = (seam[at + 1]?.[0] ?? size[0]) - x;
      if (x >= left + width || x + across <= left) continue;
      // What is dark in all three rows is a barline or a stem, and goes on through the gap.
      for (const side of [0, -1, 1]) {
        const row = y + Math.round(side * JOIN_SPACES * space);
        pen.drawImage(image, x, row, across, 1, x, y + from, across, to - from);
        pen.globalCompositeOperation = "lighten";
      }
      pen.globalCompositeOperation = "source-over";
      pen.drawImage(image, x, y, across, bottom - y, x, y + to, across, bottom - y);
    }
  }
  return canvas;
}
