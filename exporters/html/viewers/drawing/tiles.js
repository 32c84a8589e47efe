// Draws a tiled image, decoding only the tiles that are in view.

/** @import { Tile } from "./data.js" */
/** @import { Viewport } from "./viewport.js" */
import { fromBase64 } from "../common/packed.js";
import { overlap } from "./geometry.js";

const MAX_SPARE_TILES = 60;
const BLOCKY_ZOOM = 6; // from which the scan's pixels show as squares

export class TilePainter {
  /** @type {Map<Tile, ImageBitmap | undefined>} the one last used last */
  #decoded = new Map();
  #decoding = 0;
  #arrived;

  /** @param {() => void} arrived is called when a tile can be drawn that could not before */
  constructor(arrived) {
    this.#arrived = arrived;
  }

  get busy() {
    return this.#decoding > 0;
  }

  /**
   * A finer tiling replaces the coarsest one once all of it that is in view has been decoded.
   * @param {CanvasRenderingContext2D} pen
   * @param {Viewport} viewport
   * @param {Tile[]} tiles
   * @param {number} opacity
   */
  draw(pen, { zoom, visible }, tiles, opacity) {
    const wanted = Math.max(1.7 / (zoom * devicePixelRatio), 1);
    const steps = [...new Set(tiles.map(({ step }) => step))];
    const [fine, coarse] = [steps.findLast((step) => step <= wanted), steps.at(-1)].map((step) =>
      tiles
        .filter((tile) => tile.step === step && overlap(tile.box, visible))
        .map((tile) => ({ box: tile.box, bitmap: this.#bitmap(tile) })),
    );
    pen.globalAlpha = opacity;
    pen.imageSmoothingEnabled = zoom < BLOCKY_ZOOM;
    for (const { box, bitmap } of fine.every((tile) => tile.bitmap) ? fine : coarse) {
      if (bitmap) pen.drawImage(bitmap, box[0] - 0.5, box[1] - 0.5, box[2], box[3]);
    }
    pen.globalAlpha = 1;
    this.#keepLast(MAX_SPARE_TILES + 2 * (fine.length + coarse.length));
  }

  /** @param {Tile} tile */
  #bitmap(tile) {
    const bitmap = this.#decoded.get(tile);
    const known = this.#decoded.delete(tile);
    this.#decoded.set(tile, bitmap);
    if (!known) {
      this.#decoding++;
      createImageBitmap(fromBase64(tile.image)).then((decoded) => {
        this.#decoding--;
        this.#decoded.set(tile, decoded);
        this.#arrived();
      });
    }
    return bitmap;
  }

  /** @param {number} count */
  #keepLast(count) {
    for (const [tile, bitmap] of this.#decoded) {
      if (this.#decoded.size <= count) break;
      bitmap?.close();
      this.#decoded.delete(tile);
    }
  }
}
