// The page's list of places to check: like ones together, and the likeliest errors first.

/** @import { Doubt } from "./data.js" */
/** @import { DrawingViewer } from "./viewer.js" */
import { byId, capitalised, counted, grouped, make, onPress } from "../common/dom.js";
import { boxOf, distance } from "./geometry.js";
import { quotedChoices } from "./inspector.js";
import { COLOURS } from "./pens.js";
import { DOUBT_SIGNS, legendKey } from "./switches.js";

export class DoubtList {
  #viewer;
  /** @type {{doubt: Doubt, button: HTMLElement}[]} */
  #places = [];
  #current = -1;

  /** @param {DrawingViewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const { doubts, placeSide } = viewer.data;
    for (const [like, group] of grouped(doubts, (doubt) => doubt.like)) {
      this.#add(like, gathered(group, placeSide));
    }
    byId("doubt-count").textContent = doubts.length
      ? `${counted(this.#places.length, "place")} to check`
      : "Nothing to check";
    for (const [id, step] of Object.entries({ "previous-doubt": -1, "next-doubt": 1 })) {
      byId(id, HTMLButtonElement).disabled = !doubts.length;
      onPress(byId(id), () => this.step(step));
    }
  }

  /** @param {number} step */
  step(step) {
    const count = this.#places.length;
    if (count) this.#goTo((Math.max(this.#current, step < 0 ? 0 : -1) + step + count) % count);
  }

  /** @type {(like: string, group: Doubt[]) => void} */
  #add(like, group) {
    const [{ kind }, first] = [group[0], this.#places.length];
    const key = legendKey(DOUBT_SIGNS[kind], COLOURS[kind]);
    const count = make("span", { className: "quiet" }, `${group.length}`);
    const button = make("button", {}, key, capitalised(like), count);
    onPress(button, () => this.#goTo(first));
    byId("doubts").append(make("li", {}, button));
    for (const doubt of group) {
      this.#places.push({ doubt, button });
    }
  }

  /** @param {number} index */
  #goTo(index) {
    this.#places[this.#current]?.button.removeAttribute("aria-current");
    this.#current = index;
    const { doubt, button } = this.#places[index];
    button.ariaCurrent = "true";
    const others = doubt.runnersUp.length ? ` It may be ${quotedChoices(doubt.runnersUp)}.` : "";
    byId("doubt-count").textContent = `Place ${index + 1} of ${this.#places.length}`;
    byId("doubt-reason").textContent = `${capitalised(doubt.reason)}.${others}`;
    this.#viewer.goTo(doubt);
  }
}

/**
 * Doubts that say the same, and that one close-up shows, become one.
 * @type {(doubts: Doubt[], side: number) => Doubt[]}
 */
function gathered(doubts, side) {
  /** @type {Doubt[][]} */
  const groups = [];
  for (const doubt of doubts) {
    /** @param {Doubt[]} group */
    const takes = ([{ reason, runnersUp, box }]) =>
      reason === doubt.reason && !runnersUp.length && distance(box, doubt.box) < side;
    const isPlain = doubt.kind === "reading" && !doubt.runnersUp.length;
    if (!(isPlain && groups.find(takes)?.push(doubt))) groups.push([doubt]);
  }
  return groups.map((group) => ({
    ...group[0],
    box: boxOf(group.map(({ box: [x, y, width, height] }) => [x, y, x + width, y + height])),
    entities: group.flatMap(({ entities }) => entities),
  }));
}
