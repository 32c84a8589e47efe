// The music stand: the scan's own bars, reflowed to the screen.

const NUMBER_ROOM = 14; // screen pixels above a line
const SHRINKS = [1, 0.96, 0.92, 0.88]; // a little smaller, if that fits one more line on a page
const CLEF_RISE_SPACES = 2; // of a treble clef above its staff
const CLEF_INDENT_SPACES = 1.4; // of that part of it
const SWIPE = 40;
const JOIN_SPACES = 0.8; // a stroke that runs this far on both sides of a cut is drawn across it

class Stand {
  byHalves = false;
  size = 1;
  #bar = 0; // stays on show when the screen or the size changes
  #sought = null;
  #turns = [];
  #turn = 0;
  #images = new Map();
  #showing = 0;

  /** `turned(bar)` is told the first bar on show after each turn. */
  constructor(root, data, turned) {
    Object.assign(this, {
      root,
      data,
      turned,
      lines: root.firstElementChild,
      cells: cellsOf(data),
    });
    this.space = data.systems[0].picture.space;
    this.headings = data.headings.map((svg) =>
      make("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
    );
    this.ready = Promise.all(this.headings.map((image) => image.decode()));
    new ResizeObserver(() => this.reflow()).observe(this.lines);
    let pressedAt = null;
    root.onpointerdown = (event) =>
      (pressedAt = event.isPrimary && !event.button ? event.clientX : null);
    root.onpointerup = ({ clientX }) => {
      if (pressedAt === null) return;
      const swiped = Math.abs(clientX - pressedAt) > SWIPE;
      this.turnBy((swiped ? clientX > pressedAt : clientX < innerWidth / 3) ? -1 : 1);
      pressedAt = null;
    };
  }

  reflow() {
    const screen = [this.lines.clientWidth, this.lines.clientHeight];
    if (!screen[0]) return;
    const zoom = (this.size * clamp(4.4 + Math.min(...screen) / 190, 6, 9)) / this.space;
    const layouts = SHRINKS.map((shrink) => {
      const lines = breakLines(this.cells, screen[0] / zoom / shrink, (cell) =>
        this.#headingWidth(cell),
      );
      const pages = breakPages(lines, screen, zoom * shrink, NUMBER_ROOM);
      return { pages, paper: pages.length / shrink ** 2 };
    });
    const { pages } = layouts.reduce((best, each) => (each.paper < best.paper ? each : best));
    this.#turns = turnsOf(pages, this.byHalves);
    const holds = ({ cells }) => cells[0].bar <= this.#bar && this.#bar < cells.at(-1).stop;
    this.#turn = this.#turns.findIndex(({ fold, reading }) => !fold && reading.some(holds));
    this.#show();
  }

  goTo(bar) {
    this.#bar = this.#sought = bar;
    this.reflow();
  }

  turnBy(count) {
    this.#turn = clamp(this.#turn + count, 0, this.#turns.length - 1);
    this.#bar = this.#turns[this.#turn].reading[0].cells[0].bar;
    this.#sought = null;
    this.turned(this.#bar);
    this.#show();
  }

  async #show() {
    const { page, fold, reading } = this.#turns[this.#turn];
    const showing = ++this.#showing;
    this.root.ariaBusy = "true";
    const drawn = await Promise.all(reading.map((line) => this.#draw(line)));
    if (showing !== this.#showing) return;
    this.lines.replaceChildren(...drawn);
    if (fold) this.lines.append(make("div", { className: "fold", style: `top: ${fold - 1}px` }));
    byId("page-number").textContent =
      `${page + 1}${fold ? "½" : ""} / ${this.#turns.at(-1).page + 1}`;
    byId("previous-page").disabled = this.#turn === 0;
    byId("next-page").disabled = this.#turn === this.#turns.length - 1;
    this.root.ariaBusy = "false";
    this.#keepImagesFor(this.#turns.slice(Math.max(this.#turn - 1, 0), this.#turn + 3));
  }

  /** Decoding the next page now makes its turn instant, and a long score cannot fill the memory. */
  #keepImagesFor(turns) {
    const systems = turns.flatMap(({ reading }) =>
      reading.flatMap(({ cells }) => cells.map((cell) => cell.system)),
    );
    this.#images = new Map(systems.map((system) => [system, this.#image(system)]));
  }

  #image(system) {
    if (!this.#images.has(system))
      this.#images.set(system, createImageBitmap(fromBase64(system.picture.image)));
    return this.#images.get(system);
  }

  #headingWidth({ system: { picture }, headings }) {
    const engraved = headings
      .filter((index) => index !== null)
      .map((index) => this.#engravedSize(index)[0]);
    return Math.max(picture.heading - picture.edges[0], ...engraved);
  }

  #engravedSize(index) {
    const { naturalWidth, naturalHeight } = this.headings[index];
    const height = (4 + 2 * this.data.headingHeadroom) * this.space;
    return [(naturalWidth * height) / naturalHeight, height];
  }

  async #draw(line) {
    const images = await Promise.all(line.cells.map((cell) => this.#image(cell.system)));
    const [width, height] = [line.width * line.zoom, line.height * line.zoom];
    const canvas = make("canvas", { style: `width: ${width}px; height: ${height}px` });
    Object.assign(canvas, {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    });
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.imageSmoothingQuality = "high";
    const element = make(
      "div",
      { className: "line", style: `top: ${line.y}px; padding-top: ${NUMBER_ROOM}px` },
      canvas,
    );
    this.#drawHeading(pen, line, images[0]);
    let x = line.heading;
    line.cells.forEach((cell, index) => {
      const span = cell.width * line.stretch;
      this.#drawColumns(
        pen,
        line,
        cell.system.picture,
        images[index],
        [cell.left, cell.width],
        [x, span],
      );
      element.append(this.#number(cell, index ? x * line.zoom : 0));
      x += span;
    });
    return element;
  }

  #number({ bar, stop }, left) {
    const [from, to] = [this.data.bars[bar].number, this.data.bars[stop - 1].number];
    const label = make(
      "span",
      { className: "number", style: `left: ${left}px` },
      from === to ? from : `${from}–${to}`,
    );
    label.classList.toggle(
      "current",
      this.#sought !== null && bar <= this.#sought && this.#sought < stop,
    );
    return label;
  }

  /** The system's own clefs and keys, but engraved ones where these have changed since. */
  #drawHeading(pen, line, image) {
    const {
      system: { picture },
      headings,
    } = line.cells[0];
    const own = picture.heading - picture.edges[0];
    const unit = line.zoom * devicePixelRatio;
    this.#drawColumns(pen, line, picture, image, [picture.edges[0], own], [0, line.heading]);
    if (line.cells[0].bar !== line.cells[0].system.first) {
      // The bar number and the words above a heading belong to its system's first bar alone.
      const above = (spaces) => Math.max(line.staves[0].top - spaces * this.space, 0) * unit;
      pen.fillRect(0, 0, line.heading * unit, above(CLEF_RISE_SPACES));
      pen.fillRect(0, 0, CLEF_INDENT_SPACES * this.space * unit, above(0.3));
    }
    headings.forEach((index, staff) => {
      if (index === null) return;
      const { from, top, to } = line.staves[staff];
      const [width, height] = this.#engravedSize(index);
      const left = this.space / 2;
      const box = (...sides) => sides.map((side) => side * unit);
      const y = top - this.data.headingHeadroom * this.space;
      pen.fillRect(...box(left, from, line.heading - left, to - from));
      pen.drawImage(
        this.headings[index],
        ...box(left, y, Math.max(width, line.heading) - left, height),
      );
    });
  }

  /** Copies columns of a picture staff by staff, each to the level that the line gives it. */
  #drawColumns(pen, line, picture, image, [left, width], [x, span]) {
    const pixel = (length) => Math.round(length * line.zoom * devicePixelRatio);
    const copy = (row, rows, y, depth) =>
      pen.drawImage(
        image,
        left,
        row,
        width,
        rows,
        pixel(x),
        pixel(y),
        pixel(x + span) - pixel(x),
        pixel(y + depth) - pixel(y),
      );
    let reached = null;
    bandsOf(picture).forEach(({ from, top, to }, staff) => {
      const y = line.staves[staff].top - (top - from);
      if (reached !== null && pixel(y) > pixel(reached)) {
        // What is dark in all three rows is a barline or a stem, and goes on through the gap.
        for (const side of [0, -1, 1]) {
          copy(from + Math.round(side * JOIN_SPACES * this.space), 1, reached, y - reached);
          pen.globalCompositeOperation = "lighten";
        }
        pen.globalCompositeOperation = "source-over";
      }
      copy(from, to - from, y, to - from);
      reached = y + to - from;
    });
  }
}
