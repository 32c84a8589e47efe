// One system: its scan above its engraving, with the reasons for its doubts below.

/** @import { Bar, Note, Picture, ScoreData } from "./data.js" */
import { least, make, makeSvg } from "../common/dom.js";

const REACH_SPACES = 1.4; // from a head's centre, within which the pointer means that head
const FINGER_REACH_PIXELS = 14;

export class Card {
  first = 0;
  /** @type {Bar[]} */
  bars = [];
  /** @type {Picture | undefined} */
  picture;
  #svg = "";
  #title = make("h2");
  #image = make("img", { alt: "The scan", draggable: false });
  #numbers = make("div");
  #boxes = makeSvg("g", {});
  overlay = makeSvg("svg", { "aria-hidden": "true" }, this.#boxes);
  #scan = make("div", { className: "scanned" }, this.#image, this.overlay, this.#numbers);
  #engraving = make("div", { className: "engraving", role: "img", ariaLabel: "What was read" });
  #sheet = make("div", {}, this.#scan, this.#engraving);
  pair = make("div", { className: "pair", tabIndex: 0 }, this.#sheet);
  #reasons = make("ul", { className: "reasons" });
  element = make(
    "section",
    { className: "card system-card" },
    this.#title,
    this.pair,
    this.#reasons,
  );

  /**
   * Only what differs from the last data is drawn again.
   * @param {ScoreData} data
   * @param {number} index of the system
   * @param {number} widest of the pictures
   */
  show(data, index, widest) {
    const { first, stop } = data.systems[index];
    const [bars, picture] = [data.bars.slice(first, stop), data.pictures.at(index)];
    const { svg, aspect } = data.engravings[index];
    const isSame = bars.length === this.bars.length && bars.every((it, at) => it === this.bars[at]);
    this.first = first;
    if (isSame && picture === this.picture && svg === this.#svg) return;
    if (picture && picture.image !== this.picture?.image) {
      this.#image.src = `data:image/webp;base64,${picture.image}`;
      this.#image.style.aspectRatio = picture.size.join(" / ");
      this.overlay.setAttribute("viewBox", `0 0 ${picture.size.join(" ")}`);
    }
    if (svg !== this.#svg) {
      const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
      this.#engraving.replaceChildren(parsed.documentElement);
      this.#engraving.style.aspectRatio = `${aspect}`;
    }
    [this.bars, this.picture, this.#svg] = [bars, picture, svg];
    this.#scan.hidden = !picture;
    this.#sheet.style.setProperty("--share", `${picture ? picture.size[0] / widest : 1}`);
    this.#label();
  }

  /** @param {number} bar its box on the scan, its engraving and its reasons */
  partsOf(bar) {
    return [...this.element.querySelectorAll(`[data-bar="${bar - this.first}"]`)];
  }

  /** @type {(bar: number, note: Note) => Element | null} */
  engraved(bar, note) {
    return this.#engraving.querySelector(
      `[data-bar="${bar - this.first}"] [data-note="${note.key}"]`,
    );
  }

  /**
   * A frame on the scan, for the caller to remove.
   * @param {string} className
   * @param {number[]} box
   */
  frame(className, box, marginSpaces = 0.2) {
    return this.overlay.appendChild(
      rectangle(className, box, marginSpaces * (this.picture?.space ?? 0)),
    );
  }

  /**
   * The bar under the pointer, and the head or rest that is nearest to it, in either picture.
   * @param {PointerEvent | MouseEvent} event
   * @returns {{bar: number, note?: Note, closest?: Note} | undefined} `note` only if it is in reach
   */
  pointedAt(event) {
    const { target, clientX: x, clientY: y } = event;
    if (!(target instanceof Element)) return;
    const offset = this.#offsetAt(target, x);
    if (offset === undefined) return;
    const [bar, { notes }] = [this.first + offset, this.bars[offset]];
    const onScan = this.#scan.contains(target);
    if (!onScan && !this.#engraving.contains(target)) return { bar };
    const { left, top, width } = this.#sheet.children[onScan ? 0 : 1].getBoundingClientRect();
    const zoom = width / (this.picture?.size[0] ?? width);
    /** @param {Note} note */
    const away = (note) => {
      const { box } = note;
      const glyph = onScan ? null : this.engraved(bar, note)?.querySelector("use");
      const place = onScan
        ? box &&
          new DOMRect(left + box[0] * zoom, top + box[1] * zoom, box[2] * zoom, box[3] * zoom)
        : glyph?.getBoundingClientRect();
      return place
        ? Math.hypot(place.x + place.width / 2 - x, place.y + place.height / 2 - y)
        : NaN;
    };
    const reach = Math.max(REACH_SPACES * zoom * (this.picture?.space ?? 0), FINGER_REACH_PIXELS);
    const closest = least(notes, away);
    return { bar, closest, note: closest && away(closest) < reach ? closest : undefined };
  }

  /** @type {(target: Element, x: number) => number | undefined} */
  #offsetAt(target, x) {
    const beyond = (/** @type {Element} */ it) => {
      const { left, right } = it.querySelector(".staff > path")?.getBoundingClientRect() ?? {};
      return Math.max((left ?? NaN) - x, x - (right ?? NaN));
    };
    const owner = this.#engraving.contains(target)
      ? least(this.#engraving.querySelectorAll("[data-bar]"), beyond)
      : target.closest("[data-bar]");
    return owner ? Number(owner.getAttribute("data-bar")) : undefined;
  }

  #label() {
    const { bars, picture } = this;
    const [from, to] = [bars[0].number, bars[bars.length - 1].number];
    const page = make("span", { className: "quiet" }, `page ${bars[0].page}`);
    this.#title.replaceChildren(from === to ? `Bar ${from}` : `Bars ${from}–${to}`, page);
    for (const group of [this.#boxes, this.#numbers, this.#reasons]) group.replaceChildren();
    for (const [offset, { number, doubts }] of bars.entries()) {
      if (picture) this.#outline(picture, offset);
      if (doubts.length) {
        const line = make("li", {}, make("b", {}, `Bar ${number}`), `: ${doubts.join("; ")}.`);
        this.#reasons.appendChild(line).dataset.bar = `${offset}`;
      }
      for (const part of this.partsOf(this.first + offset)) {
        part.classList.toggle("doubtful", doubts.length > 0);
      }
    }
  }

  /** @type {(picture: Picture, offset: number) => void} */
  #outline({ edges, size, space }, offset) {
    const { number, doubts } = this.bars[offset];
    const [left, width] = [edges[offset], edges[offset + 1] - edges[offset]];
    this.#boxes.appendChild(rectangle("bar", [left, 0, width, size[1]])).dataset.bar = `${offset}`;
    if (offset && width < 3 * space) return;
    const className = doubts.length ? "number doubtful" : "number";
    const style = `left: ${(100 * left) / size[0]}%`;
    this.#numbers.append(
      make("span", { className, style }, `${doubts.length ? "? " : ""}${number}`),
    );
  }
}

/** @type {(className: string, box: number[], margin?: number) => SVGRectElement} */
function rectangle(className, [x, y, width, height], margin = 0) {
  const sides = { width: width + 2 * margin, height: height + 2 * margin };
  return makeSvg("rect", { class: className, rx: 4, x: x - margin, y: y - margin, ...sides });
}
