// A score, with each system of the scan above its engraving. Its styles are in viewer.css.

/** @import { Note, ScoreData } from "./data.js" */
import { clamp, make, makeSvg } from "../common/dom.js";
import { showTip } from "../common/tip.js";
import { Card } from "./card.js";

const SIZE_STEP = 1.15;
const WIDTH_WITHOUT_SCAN_SPACES = 105;

/** @typedef {{bar: number, note?: Note}} Place */

export class ScoreViewer {
  zoom = 1;
  #root;
  /** @type {ScoreData | undefined} */
  #data;
  /** @type {Card[]} */
  #cards = [];
  #fonts = make("style");
  #cursor = makeSvg("rect", { class: "cursor", width: 5, height: "100%" });
  /** @type {Map<string, (() => void)[]>} how to take each kind of mark away again */
  #marks = new Map();

  /**
   * @param {HTMLElement} root which scrolls
   * @param {(place: Place & {closest?: Note}) => void} clicked
   */
  constructor(root, clicked) {
    this.#root = root;
    root.classList.add("score-viewer");
    root.append(this.#fonts);
    root.onpointermove = (event) => event.pointerType === "touch" || this.#point(event);
    root.onpointerleave = ({ pointerType }) => pointerType === "touch" || this.light([]);
    root.onscroll = () => showTip();
    root.onclick = (event) => {
      const place = this.#point(event);
      if (place) clicked(place);
      if (document.activeElement?.matches(".pair")) root.focus({ preventScroll: true });
    };
  }

  get data() {
    if (!this.#data) throw new Error("The viewer has been shown no score.");
    return this.#data;
  }

  /**
   * The view stays where it is, and marks are taken away.
   * @param {ScoreData} data
   */
  show(data) {
    const { systems, pictures, engravings, fonts } = data;
    for (const kind of this.#marks.keys()) this.#mark(kind, []);
    showTip();
    if (fonts !== this.#data?.fonts) this.#fonts.textContent = fonts;
    const widest = Math.max(1, ...pictures.map(({ size }) => size[0]));
    if (!this.#data) {
      const heights = pictures.map(({ size }, at) => size[1] + size[0] / engravings[at].aspect);
      const spaces = pictures.length ? widest / pictures[0].space : WIDTH_WITHOUT_SCAN_SPACES;
      this.#root.style.setProperty("--aspect", `${widest / Math.max(0.001, ...heights)}`);
      this.#root.style.setProperty("--spaces", `${spaces}`);
    }
    this.#data = data;
    for (const card of this.#cards.splice(systems.length)) card.element.remove();
    for (const index of systems.keys()) {
      this.#cards[index] ??= new Card();
      const card = this.#cards[index];
      card.show(data, index, widest);
      if (!card.element.parentNode) this.#root.append(card.element);
    }
  }

  /** @param {number} steps larger, or smaller when negative */
  resize(steps) {
    this.zoom = clamp(this.zoom * SIZE_STEP ** steps, 0.5, 4);
    this.#root.style.setProperty("--zoom", `${this.zoom}`);
  }

  /** @param {number} bar or -1 for none */
  selectBar(bar) {
    this.#mark("current", this.#cardOf(bar)?.partsOf(bar) ?? []);
  }

  /**
   * Brings a bar into view, both its scan and its engraving if they fit.
   * @param {Place} place
   */
  reveal({ bar, note }) {
    const card = this.#cardOf(bar);
    if (!card) return;
    const [box] = card.partsOf(bar);
    const fits = (/** @type {Element} */ it) => it.clientHeight < this.#root.clientHeight;
    ([card.element, card.pair].find(fits) ?? box)?.scrollIntoView({ block: "nearest" });
    const ink = note?.box && card.frame("ink", note.box, 4);
    (ink ?? box)?.scrollIntoView({ block: "nearest", inline: ink ? "nearest" : "center" });
    ink?.remove();
  }

  /**
   * Marks notes in the engraving, and their ink on the scan.
   * @param {Place[]} places
   * @param {"lit" | "selected"} kind
   */
  light(places, kind = "lit") {
    const [engraved, frames] = /** @type {Element[][]} */ ([[], []]);
    for (const { bar, note } of places) {
      const card = this.#cardOf(bar);
      const element = note && card?.engraved(bar, note);
      if (element) engraved.push(element);
      if (card && note?.box) frames.push(card.frame(`ink ${kind}`, note.box));
    }
    this.#mark(kind, engraved, frames);
    showTip();
  }

  /**
   * Rings the things in doubt on the scan.
   * @param {{bar: number, box: number[] | null}[]} doubts
   */
  ring(doubts) {
    const frames = doubts.map(({ bar, box }) => box && this.#cardOf(bar)?.frame("ring", box, 0.8));
    this.#mark(
      "ring",
      [],
      frames.flatMap((frame) => frame ?? []),
    );
  }

  /**
   * Names a note beside it, as if it were pointed at.
   * @param {Required<Place>} place
   */
  describe(place) {
    this.light([place]);
    const beside = this.#root.querySelector(".lit")?.getBoundingClientRect();
    if (beside) showTip([place.note.name], beside.right, beside.bottom);
  }

  /**
   * Puts the cursor where a moment of a bar is printed, or takes it away.
   * @param {number} bar
   */
  moveCursor(bar, onset = 0) {
    const card = this.#cardOf(bar);
    if (!card?.picture) return this.#cursor.remove();
    const { length, notes } = this.data.bars[bar];
    const [left, right] = card.picture.edges.slice(bar - card.first);
    const stops = notes
      .flatMap((it) => (it.box && it.midi !== null && it.length ? [[it.onset, it.box[0]]] : []))
      .sort((a, b) => a[0] - b[0]);
    const start = Math.max(left, card.picture.heading);
    const [since, from] = stops.findLast(([at]) => at <= onset) ?? [0, start];
    const [until, to] = stops.find(([at]) => at > onset) ?? [length, right];
    const share = (onset - since) / (until - since || 1);
    this.#cursor.setAttribute("x", `${from + (to - from) * share}`);
    if (this.#cursor.parentNode !== card.overlay) card.overlay.append(this.#cursor);
  }

  /** @param {number} bar */
  #cardOf(bar) {
    return this.#cards.find(({ first, bars }) => first <= bar && bar < first + bars.length);
  }

  /** @type {(kind: string, elements: Element[], frames?: Element[]) => void} */
  #mark(kind, elements, frames = []) {
    for (const undo of this.#marks.get(kind) ?? []) undo();
    for (const element of elements) element.classList.add(kind);
    this.#marks.set(kind, [
      ...elements.map((element) => () => element.classList.remove(kind)),
      ...frames.map((frame) => () => frame.remove()),
    ]);
  }

  /** @param {MouseEvent} event */
  #point(event) {
    const card = this.#cards.find(({ element }) => event.composedPath().includes(element));
    const place = card?.pointedAt(event);
    this.light(place ? [place] : []);
    if (place?.note) showTip([place.note.name], event.clientX, event.clientY);
    return place;
  }
}
