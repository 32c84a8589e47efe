// Things sorted into cells of the sheet, so that only what is in view is drawn or searched.

/** @import { Box, Run } from "./data.js" */
import { boxOf, overlap, trace } from "./geometry.js";

const CELL_PIXELS = 512;

/** @typedef {{runs: Run[], box: Box}} Drawn */

/** @type {(runs: Run[]) => Drawn} */
export const drawn = (runs) => ({ runs, box: boxOf(runs) });

/**
 * Things that lie together and share a style. Its box and path are made on first use.
 * @template {Drawn} Thing
 */
class Batch {
  /** @type {Thing[]} */
  members = [];
  /** @type {{box?: Box, path?: Path2D}} */
  made = {};

  get box() {
    this.made.box ??= boxOf(this.members.map(({ box: [x, y, w, h] }) => [x, y, x + w, y + h]));
    return this.made.box;
  }

  get path() {
    if (!this.made.path) {
      this.made.path = new Path2D();
      for (const { runs } of this.members) trace(this.made.path, runs);
    }
    return this.made.path;
  }
}

/** @template {Drawn} Thing */
export class Batches {
  /** @type {Map<string, Batch<Thing>>} */
  #batches = new Map();
  #styleOf;

  /**
   * @param {Thing[]} things
   * @param {(thing: Thing) => string} styleOf
   */
  constructor(things, styleOf = () => "") {
    this.#styleOf = styleOf;
    for (const thing of things) this.add(thing);
  }

  /** @param {Thing} thing */
  add(thing) {
    this.#opened(this.#keyOf(thing)).members.push(thing);
  }

  /** @param {Thing} thing */
  delete(thing) {
    const key = this.#keyOf(thing);
    const { members } = this.#opened(key);
    members.splice(members.indexOf(thing), 1);
    if (!members.length) this.#batches.delete(key);
  }

  /** @param {Box} box */
  touching(box) {
    return [...this.#batches.values()].filter((batch) => overlap(batch.box, box));
  }

  /** @param {Box} box */
  thingsTouching(box) {
    return this.touching(box).flatMap(({ members }) =>
      members.filter((it) => overlap(it.box, box)),
    );
  }

  /** @param {Thing} thing */
  #keyOf(thing) {
    return `${thing.box.map((value) => Math.floor(value / CELL_PIXELS))} ${this.#styleOf(thing)}`;
  }

  /** @param {string} key of a batch that is about to change */
  #opened(key) {
    const batch = this.#batches.get(key) ?? new Batch();
    this.#batches.set(key, batch);
    batch.made = {};
    return batch;
  }
}
