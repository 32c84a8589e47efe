// The card that leads through a result's doubts, until none is left.

/** @import { Actions } from "../viewers/common/keys.js" */
/** @import { Correction } from "./result.js" */
/** @import { Editor, Host } from "./work.js" */
import { capitalised, counted, make } from "../viewers/common/dom.js";
import { inTurn } from "./api.js";
import { attempt, button, entry, field, icon, iconButton } from "./controls.js";

/** @typedef {{label: string, corrections: Correction[] | (() => Promise<Correction[]>)}} Choice */

/**
 * @typedef {object} QueueItem
 * @property {string} id
 * @property {string} reason
 * @property {string} like equal for like doubts
 * @property {string} [where]
 * @property {string} [reading]
 * @property {Correction[]} accept
 * @property {string} [acceptWords] where “Accept” would not say enough
 * @property {Choice[]} choices
 * @property {{label: string, value: string, correction: Correction, field: string, signs?: string}} [typed]
 */

const MAX_CHOICES = 9;
const CARD_LETTERS = 22; // a longer text is shown and typed over the sheet, where there is room

export class Queue {
  element = make("section", { className: "queue", ariaLabel: "Places to check" });
  /** @type {QueueItem[]} */
  #items = [];
  /** @type {QueueItem | undefined} */
  #current;
  /** @type {Choice[]} */
  #choices = [];
  #place = -1; // of the current one, or of the last that was; -1 before the first
  #most = 0;
  // Keys may come faster than answers, and each must act on the doubt that the last one left.
  #inTurn = inTurn();
  #count = make("h2", { ariaLive: "polite" });
  #meter = make("progress", { ariaLabel: "Share settled" });
  #card = make("div", { className: "doubt" });
  #arrows = make(
    "div",
    { className: "joined" },
    iconButton("previous", "Previous place", () => this.#step(-1), "P"),
    iconButton("next", "Next place", () => this.#step(1), "N"),
  );
  #editor;
  #host;
  #download;

  /**
   * @param {Editor} editor
   * @param {Host} host
   * @param {() => HTMLElement} download makes the button that ends the work
   */
  constructor(editor, host, download) {
    this.#editor = editor;
    this.#host = host;
    this.#download = download;
    const head = make("div", { className: "row" }, this.#count, this.#arrows);
    this.element.append(head, this.#meter, this.#card);
  }

  /**
   * After an edit the view stays, to show what it did. After an undo it goes to what came back.
   * @param {QueueItem[]} items
   */
  update(items, isUndoing = false) {
    const known = new Set(this.#items.map(({ id }) => id));
    const back = isUndoing ? items.findIndex(({ id }) => !known.has(id)) : -1;
    const place = items.findIndex(({ id }) => id === this.#current?.id);
    this.#items = items;
    this.#most = Math.max(this.#most, items.length);
    if (back >= 0) return this.#goTo(back);
    if (place >= 0) this.#place = place;
    else if (this.#current) this.#editor.showDoubt(null);
    this.#current = items[place];
    this.#draw();
  }

  /** @returns {Actions} */
  get keys() {
    /** @type {Actions} */
    const keys = { n: () => this.#step(1), p: () => this.#step(-1) };
    if (this.#items.length) keys.Enter = () => this.#accept(false);
    if (!this.#current) return keys;
    keys["Shift+Enter"] = () => this.#accept(true);
    if (this.#current.typed) keys.F2 = () => this.#startTyping();
    return keys;
  }

  /** @param {number} index from 0. Says whether there is such a choice. */
  choose(index) {
    const corrections = this.#choices[index]?.corrections;
    const doubt = this.#current;
    if (!corrections || !doubt) return false;
    this.#settle(async (now) => {
      if (now.id !== doubt.id) return [];
      return Array.isArray(corrections) ? corrections : corrections();
    });
    return true;
  }

  /** In a long text, only the first word that the reason quotes is selected. */
  #startTyping() {
    const input = this.#card.querySelector("input");
    if (!input) return;
    const word = this.#current?.reason.match(/“([^”]+)”/)?.[1] ?? "";
    const at = ` ${input.value} `.indexOf(` ${word} `);
    input.select();
    if (at < 0 || input.value.length <= CARD_LETTERS) return;
    input.setSelectionRange(at, at + word.length);
  }

  /**
   * What was typed over the reading is what is accepted.
   * @param {boolean} withLike
   */
  #accept(withLike) {
    const [shown, text] = [this.#current, this.#card.querySelector("input")?.value];
    this.#settle((doubt) => {
      const { typed } = doubt;
      if (typed && doubt.id === shown?.id && text !== typed.value) {
        return [{ ...typed.correction, [typed.field]: text }];
      }
      return (withLike ? this.#like(doubt) : [doubt]).flatMap(({ accept }) => accept);
    });
  }

  /** @param {(doubt: QueueItem) => Correction[] | Promise<Correction[]>} correctionsFor */
  #settle(correctionsFor) {
    const settle = async () => {
      const doubt = this.#current;
      if (!doubt) return this.#goTo(Math.max(this.#place, 0));
      const corrections = await correctionsFor(doubt);
      if (!corrections.length || !(await this.#host.correct(corrections))) return;
      if (!this.#current) this.#goTo(this.#place);
    };
    return attempt(() => this.#inTurn(settle));
  }

  /** @param {QueueItem} doubt */
  #like(doubt) {
    return this.#items.filter(({ like }) => like === doubt.like);
  }

  /** @param {number} way */
  #step(way) {
    // With none current, the next has already moved up to the place of the last.
    const from = () => (this.#current || way < 0 ? Math.max(this.#place, 0) : this.#place - 1);
    return this.#inTurn(() => this.#goTo(this.#place < 0 && way > 0 ? 0 : from() + way));
  }

  /** @param {number} place */
  #goTo(place) {
    const count = this.#items.length;
    this.#place = count ? (place + count) % count : -1;
    this.#current = this.#items[this.#place];
    this.#editor.showDoubt(this.#current ?? null);
    this.#draw();
    this.element.parentElement?.scrollTo({ top: 0 });
  }

  #draw() {
    const [count, doubt] = [this.#items.length, this.#current];
    const hadFocus = this.#card.contains(document.activeElement);
    const offered = doubt ? [...doubt.choices, ...(this.#editor.choicesFor?.(doubt) ?? [])] : [];
    this.#choices = offered.slice(0, MAX_CHOICES);
    this.#count.replaceChildren(
      count ? `${counted(count, "place")} to check` : "Nothing left to check",
    );
    if (!count) this.#count.prepend(icon("tick"));
    Object.assign(this.#meter, { max: this.#most || 1, value: this.#most - count });
    this.#meter.hidden = this.#arrows.hidden = !count;
    this.#card.replaceChildren(...(doubt ? this.#about(doubt) : [this.#onward()]));
    if (hadFocus) this.#card.querySelector("button")?.focus();
  }

  #onward() {
    if (!this.#items.length) return this.#download();
    const words = this.#place < 0 ? "Check the first" : "Go to the next";
    return button(words, () => this.#step(1), { className: "primary", key: "N" });
  }

  /** @param {QueueItem} doubt */
  #about(doubt) {
    const { where, reason, reading, typed } = doubt;
    /** @type {HTMLElement[]} */
    const parts = [
      make("p", {}, make("strong", {}, where ? `${where}: ` : ""), capitalised(reason)),
    ];
    if (typed) {
      const isLong = typed.value.length > CARD_LETTERS;
      const picture = this.#editor.pictureOf?.(doubt, isLong);
      const input = entry(typed.value, () => this.#accept(false));
      const labelled = field(typed.label, input);
      labelled.append(make("kbd", { ariaHidden: "true" }, "F2"));
      const signs = [...(typed.signs ?? "")].map((sign) => signButton(sign, input));
      const row = make("div", { className: "typing" }, labelled, ...signs);
      const className = picture && isLong ? "proof long" : "proof";
      parts.push(make("div", { className }, picture ?? "", row));
    } else if (reading) {
      parts.push(make("p", { className: "quiet" }, "Read as ", make("strong", {}, reading)));
    }
    const alike = this.#like(doubt).length;
    const accepts = [
      button(doubt.acceptWords ?? "Accept", () => this.#accept(false), {
        className: "primary",
        key: "Enter",
      }),
    ];
    if (alike > 1) {
      const title = `Accept all ${alike} places like this (Shift+Enter)`;
      accepts.push(button(`All ${alike} like it`, () => this.#accept(true), { title }));
    }
    const prefix = this.#editor.leavesDigits ? "" : "Alt+";
    const choices = this.#choices.map(({ label }, index) =>
      button(label, () => this.choose(index), {
        className: "choice",
        key: `${prefix}${index + 1}`,
      }),
    );
    return [
      ...parts,
      make("div", { className: "row" }, ...accepts),
      make("div", { className: "row wrapping" }, ...choices),
    ];
  }
}

/** @type {(sign: string, input: HTMLInputElement) => HTMLElement} */
function signButton(sign, input) {
  const made = make("button", { type: "button", title: `Type ${sign}` }, sign);
  made.onclick = () => {
    const [start, end] = [input.selectionStart ?? 0, input.selectionEnd ?? 0];
    input.setRangeText(sign, start, end, "end");
    input.focus();
  };
  return made;
}
