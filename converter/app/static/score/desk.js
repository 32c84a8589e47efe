// The score, its selected note, and the way from an edit to the server and back.

/** @import { Correction } from "../result.js" */
/** @import { Host } from "../work.js" */
/** @import { Edit } from "./commands.js" */
/** @import { Doubt, Selected, View } from "./data.js" */
import { ScoreViewer } from "../../viewers/music/viewer.js";
import { inTurn } from "../api.js";
import { attempt } from "../controls.js";
import { inDoubt, nearest, withId } from "./moves.js";

/** @typedef {(view: View, from: Selected) => Selected | undefined} Move */

/** Fires "change" when the score or the selection has changed. */
export class Desk extends EventTarget {
  /** @type {Selected | undefined} */
  selected;
  /** @type {Doubt | null} */
  #doubt = null;
  #stage;
  #host;
  // Keys may come faster than answers, and each must act on what the last one left.
  #inTurn = inTurn();
  #waiting = 0;
  /** @type {number | undefined} the chord at which a slur has been begun */
  #slurFrom;

  /**
   * @param {HTMLElement} stage
   * @param {View} view
   * @param {Host} host
   */
  constructor(stage, view, host) {
    super();
    this.#stage = stage;
    this.#host = host;
    this.view = view;
    this.viewer = new ScoreViewer(stage, ({ bar, closest }) => {
      const note = this.view.bars[bar].notes.find(({ key }) => key === closest?.key);
      this.#select(note ? { bar, note } : nearest(this.view, bar, { slot: 0, onset: 0 }));
      if (this.#slurFrom !== undefined) this.slur();
    });
    this.viewer.show(view);
  }

  /**
   * A note that is new becomes the selected one. One that has gone hands on to its neighbour.
   * @param {View} view
   */
  update(view) {
    const [old, { selected }] = [this.view, this];
    const changed = view.bars.flatMap((bar, index) => (bar === old.bars[index] ? [] : [index]));
    this.view = view;
    this.viewer.show(view);
    const kept = selected && withId(view, selected.note.id);
    const bar = kept?.bar ?? Math.min(selected?.bar ?? 0, view.bars.length - 1);
    const known = new Set(old.bars.flatMap(({ notes }) => notes.map(({ id }) => id)));
    const note = view.bars[bar].notes.find(
      (it) => it.slot === selected?.note.slot && !known.has(it.id),
    );
    this.#select(note ? { bar, note } : (kept ?? (selected && nearest(view, bar, selected.note))));
    // An undo may change a bar that is far from the selection, and must not do so unseen.
    const differs = (/** @type {number} */ at) => view.engravings[at] !== old.engravings[at];
    const system = view.systems.find((_, at) => differs(at));
    const first = system && changed.find((index) => index >= system.first);
    if (first !== undefined && !changed.includes(bar)) this.viewer.reveal({ bar: first });
  }

  /** @param {Doubt | null} doubt */
  showDoubt(doubt) {
    this.#doubt = doubt;
    this.#select(doubt ? inDoubt(this.view, doubt) : this.selected);
    if (doubt) this.viewer.reveal(this.selected ?? doubt);
  }

  /** @param {Move} move */
  move(move) {
    return this.#queue(() => this.moveNow(move));
  }

  /** @param {Move} move */
  moveNow(move) {
    const { view, selected } = this;
    const next = selected ? move(view, selected) : nearest(view, 0, { slot: 0, onset: 0 });
    if (!next) return;
    this.#select(next);
    this.viewer.reveal(next);
  }

  /** The first call begins a slur at the selected note, and the second ends it. */
  slur() {
    return this.#queue(() => {
      const amount = this.#slurFrom;
      this.#slurFrom = amount === undefined ? this.selected?.note.chord : undefined;
      if (amount !== undefined) return this.#editNow({ action: "slur", amount });
      this.#host.say("Now click the slur’s last note, or go to it and press S.");
    });
  }

  deselect() {
    this.#slurFrom = undefined;
    return this.#queue(() => this.#select(undefined));
  }

  /** @param {Edit} edit of the note that is selected when its turn comes */
  edit(edit) {
    return this.#queue(() => this.#editNow(edit));
  }

  /** @param {Edit} edit */
  async #editNow(edit) {
    if (!this.selected) return this.#host.say("Select a note first.");
    const note = this.selected.note.id;
    const corrections = await this.#host.ask({ type: "edit", note, ...edit });
    if (corrections.length) await this.#host.correct(corrections);
  }

  /** @param {Correction} correction */
  correct(correction) {
    return this.#queue(() => this.#host.correct([correction]));
  }

  /** @param {() => unknown} task */
  async #queue(task) {
    this.#stage.ariaBusy = String(++this.#waiting > 0);
    await attempt(() => this.#inTurn(task));
    this.#stage.ariaBusy = String(--this.#waiting > 0);
  }

  /** @param {Selected | undefined} selected */
  #select(selected) {
    this.selected = selected;
    this.viewer.light(selected ? [selected] : [], "selected");
    const doubt = this.#doubt;
    this.viewer.ring(doubt?.boxes.map((box) => ({ bar: doubt.bar, box })) ?? []);
    this.dispatchEvent(new Event("change"));
  }
}
