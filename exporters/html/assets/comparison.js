// The review: each system of the scan above its engraving.

const SVG = "http://www.w3.org/2000/svg";

function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function rectangle(className, [x, y, width, height], margin = 0) {
  const box = {
    x: x - margin,
    y: y - margin,
    width: width + 2 * margin,
    height: height + 2 * margin,
  };
  return makeSvg("rect", { class: className, rx: 4, ...box });
}

class Comparison {
  #cards = []; // by bar
  #partsOfBar = []; // by bar: its box on the scan, its measure and its reasons
  #inks = new Map(); // by note
  #lit = [];
  #current = [];
  #cursor = rectangle("cursor", [0, 0, 5, 0]);

  /** `choose(bar)` is called when a bar is clicked. */
  constructor(root, data, choose) {
    Object.assign(this, { root, data, choose });
    this.notesOfBar = data.bars.map(() => []);
    for (const note of data.notes) this.notesOfBar[note.bar].push(note);
    this.notesById = new Map(data.notes.map((note) => [note.id, note]));
    this.#partsOfBar = data.bars.map(() => []);
    this.widest = Math.max(...data.systems.map(({ picture }) => picture?.size[0] ?? 0));
    document.head.append(make("style", {}, data.fonts));
    root.append(...data.systems.map((system, index) => this.#card(system, index)));
    root.onpointermove = (event) => this.#point(event);
    root.onpointerleave = ({ pointerType }) => pointerType === "touch" || this.light([]);
    root.onscroll = () => showTip();
    root.onclick = (event) => this.#click(event);
  }

  select(bar, scroll) {
    for (const part of this.#current) part.classList.remove("current");
    this.#current = this.#partsOfBar[bar];
    for (const part of this.#current) part.classList.add("current");
    if (!scroll) return;
    this.#cards[bar].scrollIntoView({ block: "nearest" });
    this.#current[0]?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  /** Marks notes in the engraving, and their ink on the scan. */
  light(notes) {
    for (const element of this.#lit) element.classList.remove("lit");
    this.#lit = notes.flatMap((note) => [byId(note.id), this.#inks.get(note)]).filter(Boolean);
    for (const element of this.#lit) element.classList.add("lit");
    showTip();
  }

  /** Names a note beside it, as if it were pointed at. */
  describe(note) {
    this.light([note]);
    const place = this.#lit.at(-1)?.getBoundingClientRect();
    if (place) showTip([note.name], place.right, place.bottom);
  }

  /** Puts the cursor where a moment of a bar is printed, or takes it away. */
  moveCursor(bar, time) {
    const system = this.data.systems.find(({ first, stop }) => first <= bar && bar < stop);
    if (!system?.picture) return this.#cursor.remove();
    const { start, length } = this.data.bars[bar];
    const { edges, size, heading } = system.picture;
    const index = bar - system.first;
    const printed = this.notesOfBar[bar].filter(
      (note) => note.box && note.midi !== null && note.length,
    );
    const stops = printed.map((note) => [note.start, note.box[0]]).sort((a, b) => a[0] - b[0]);
    const [since, from] = stops.findLast(([at]) => at <= time) ?? [
      start,
      Math.max(edges[index], heading),
    ];
    const [until, to] = stops.find(([at]) => at > time) ?? [start + length, edges[index + 1]];
    this.#cursor.setAttribute("x", from + ((to - from) * (time - since)) / (until - since || 1));
    this.#cursor.setAttribute("height", size[1]);
    const overlay = this.#cards[bar].querySelector(".scan svg");
    if (this.#cursor.parentNode !== overlay) overlay.append(this.#cursor);
  }

  #card({ first, stop, picture }, index) {
    const bars = this.data.bars.slice(first, stop);
    const [from, to] = [bars[0].number, bars.at(-1).number];
    const place = make("span", { className: "quiet" }, `page ${bars[0].page}`);
    const pair = make(
      "div",
      {},
      ...(picture ? [this.#scan(picture, first, bars)] : []),
      this.#engraving(index, picture),
    );
    const card = make("section", { className: "card" });
    card.append(make("h2", {}, from === to ? `Bar ${from}` : `Bars ${from}–${to}`, place));
    card.append(make("div", { className: "pair" }, pair));
    const reasons = make("ul", { className: "reasons" });
    bars.forEach(({ number, doubts }, offset) => {
      const parts = this.#partsOfBar[first + offset];
      this.#cards[first + offset] = card;
      parts.push(...card.querySelectorAll(`#bar-${first + offset}`));
      if (doubts.length) {
        parts.push(make("li", {}, make("b", {}, `? Bar ${number}`), `: ${doubts.join("; ")}.`));
        reasons.append(parts.at(-1));
      }
      for (const part of parts) {
        part.dataset.bar = first + offset;
        part.classList.toggle("doubtful", doubts.length > 0);
      }
    });
    if (reasons.children.length) card.append(reasons);
    return card;
  }

  #scan({ image, size: [width, height], edges, space }, first, bars) {
    const src = `data:image/webp;base64,${image}`;
    const overlay = makeSvg("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
    const scan = make("div", {
      className: "scan",
      style: `width: ${(100 * width) / this.widest}%`,
    });
    scan.append(
      make("img", { src, alt: "The scan", style: `aspect-ratio: ${width} / ${height}` }),
      overlay,
    );
    bars.forEach(({ number, doubts }, index) => {
      const box = rectangle("bar", [edges[index], 0, edges[index + 1] - edges[index], height]);
      const className = doubts.length ? "number doubtful" : "number";
      const style = `left: ${(100 * edges[index]) / width}%`;
      const hasRoom = !index || edges[index + 1] - edges[index] > 3 * space;
      if (hasRoom)
        scan.append(make("span", { className, style }, doubts.length ? `? ${number}` : number));
      this.#partsOfBar[first + index].push(box);
      overlay.append(box);
    });
    for (const note of this.notesOfBar.slice(first, first + bars.length).flat()) {
      if (!note.box) continue;
      const ink = rectangle("ink", note.box, space / 5);
      ink.dataset.note = note.id;
      this.#inks.set(note, ink);
      overlay.append(ink);
    }
    return scan;
  }

  #engraving(index, picture) {
    const engraving = make("div", {
      className: "engraving",
      role: "img",
      ariaLabel: "What was read",
    });
    // As wide as the scan, so that bars stand near their own. A short last system stays short.
    const share = picture ? picture.size[0] / this.widest : 1;
    engraving.style.width = `${100 * (share > 0.85 ? share : 1)}%`;
    const source = this.data.engravings[index];
    if (source)
      engraving.append(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
    return engraving;
  }

  #noteOf(target) {
    return this.notesById.get(target.dataset.note ?? target.closest("[id^=note-]")?.id);
  }

  #point({ target, clientX, clientY }) {
    const note = this.#noteOf(target);
    this.light(note ? [note] : []);
    if (note) showTip([note.name], clientX, clientY);
  }

  #click(event) {
    const bar = this.#noteOf(event.target)?.bar ?? event.target.closest("[data-bar]")?.dataset.bar;
    if (bar !== undefined) this.choose(Number(bar));
    this.#point(event);
  }
}
