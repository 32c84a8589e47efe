// A drawing's entities, as pieces that can be drawn and found.

/** @import { Box, Entity, Point, Run } from "./data.js" */
import { Batches } from "./batches.js";
import { boxOf, distanceTo, encloses } from "./geometry.js";

/**
 * @typedef {object} Piece
 * @property {Entity} entity
 * @property {number} index within its entity
 * @property {string} kind
 * @property {string} size
 * @property {Run[]} runs
 * @property {Point | null} centre
 * @property {Box} box
 */

const WITHOUT_ENDS = ["Circle", "Ellipse", "Fill", "Label"];

export class Sheet {
  pieces = new Batches(
    /** @type {Piece[]} */ ([]),
    ({ entity: { layer, pen, dashes, colour }, kind }) =>
      [layer, pen, dashes, colour, ["Fill", "Label", "Dot"].indexOf(kind)].join(),
  );
  /** @type {Map<number, Piece[]>} by their entity's id */
  #byEntity = new Map();

  /** @param {Entity[]} entities of which only those that are new objects cost any work */
  set(entities) {
    const wanted = new Set(entities);
    for (const [id, pieces] of this.#byEntity) {
      if (wanted.delete(pieces[0].entity)) continue;
      for (const piece of pieces) this.pieces.delete(piece);
      this.#byEntity.delete(id);
    }
    for (const entity of wanted) {
      const pieces = entity.pieces.map(([kind, size, runs, centre], index) => {
        return { entity, index, kind, size, runs, centre, box: boxOf(runs) };
      });
      for (const piece of pieces) this.pieces.add(piece);
      this.#byEntity.set(entity.id, pieces);
    }
  }

  /** @param {Iterable<number>} ids of entities */
  piecesOf(ids) {
    return [...ids].flatMap((id) => this.#byEntity.get(id) ?? []);
  }
}

/**
 * The inside of an area is just within reach, so that a line across it can still be pointed at.
 * @type {(piece: Piece, point: Point, reach: number) => number}
 */
export function distanceToPiece({ kind, runs }, point, reach) {
  const isInside = (kind === "Fill" || kind === "Label") && encloses(runs, point);
  return isInside ? 0.9 * reach : distanceTo(runs, point);
}

/** @type {(piece: Piece) => Point[]} */
export function snapPointsOf({ kind, runs: [run], centre }) {
  const ends = WITHOUT_ENDS.includes(kind) ? [] : [run.slice(0, 2), run.slice(-2)];
  return centre ? [...ends, centre] : ends;
}
