// What the pointer does. Each tool may hover, click, drag, and draw its marks over the sheet.

const POINTER_REACH = 9; // screen pixels
const HIGHLIGHT = "#ffc400";

/** Tells an entity's kind and size, and lights up its whole net. */
class Inspector {
  #lit = [];

  constructor(data, pieces, find) {
    Object.assign(this, { data, pieces, find });
  }

  hover(point, screenPoint) {
    const piece = point && this.find(point);
    const net = piece?.entity.net;
    this.#lit = net ? this.pieces.filter(({ entity }) => entity.net === net) : piece ? [piece] : [];
    showTip(piece ? this.#describe(piece) : [], ...screenPoint);
  }

  click(point, screenPoint) {
    this.hover(point, screenPoint);
  }

  draw(pen, zoom) {
    pen.beginPath();
    trace(
      pen,
      this.#lit.flatMap((piece) => piece.runs),
    );
    strokeTwice(pen, zoom);
  }

  #describe({ entity, kind, size }) {
    const { symbols } = this.data;
    const symbol = symbols.find(({ name }) => name === entity.symbol);
    const pins = symbols.flatMap(({ name, pins }) =>
      pins.filter(([, net]) => net === entity.net).map(([pin]) => `${name}.${pin}`),
    );
    const outline = `${entity.closed ? "a closed" : "an open"} outline of ${entity.pieces.length} pieces`;
    return [
      entity.dashes.length ? `Dashed ${kind.toLowerCase()}` : kind,
      size,
      entity.pieces.length > 1 && `In ${outline}`,
      entity.net && `Net ${entity.net}${pins.length ? `: ${pins.join(", ")}` : ""}`,
      symbol && `${symbol.name}: ${symbol.kind} ${symbol.value}`,
      symbol?.pins.map(([pin, net]) => `${pin} on ${net}`).join(", "),
    ];
  }
}

/** Turns two points and their real distance into the value for --width. */
class Ruler {
  #ends = [];
  #aim = null;

  constructor(data, snap) {
    Object.assign(this, { data, snap });
    byId("known").oninput = byId("known-unit").onchange = () => this.#report();
    if (data.units === "in") byId("known-unit").value = "25.4";
    this.#report();
  }

  hover(point) {
    this.#aim = point && this.snap(point);
  }

  click(point) {
    this.#ends = [...(this.#ends.length === 1 ? this.#ends : []), this.snap(point)];
    this.#report();
  }

  draw(pen, zoom) {
    const points = [...this.#ends, ...(this.#aim && this.#ends.length < 2 ? [this.#aim] : [])];
    pen.beginPath();
    if (points.length === 2) trace(pen, [points.flat()]);
    for (const [x, y] of points)
      pen.roundRect(x - 5 / zoom, y - 5 / zoom, 10 / zoom, 10 / zoom, 10 / zoom);
    strokeTwice(pen, zoom);
  }

  #report() {
    const { pixelsPerMm, scale, drawnWidth } = this.data;
    const onPaper = this.#ends.length === 2 ? distance(...this.#ends) / pixelsPerMm : 0;
    const typed = byId("known").value.trim();
    const couldBeThousands = /^[1-9]\d{0,2},\d{3}$/.test(typed);
    const real = couldBeThousands
      ? NaN
      : Number(typed.replace(",", ".")) * byId("known-unit").value;
    const trueScale = real / onPaper;
    const known = trueScale > 0 && Number.isFinite(trueScale);
    const ratio =
      trueScale >= 1 ? `1:${+trueScale.toPrecision(4)}` : `${+(1 / trueScale).toPrecision(4)}:1`;
    byId("width-option").value = known
      ? `--width ${+((drawnWidth * trueScale) / scale).toPrecision(6)}mm`
      : "";
    byId("measure-step").textContent = known
      ? `That is a scale of ${ratio}. Convert the scan again with this option.`
      : onPaper
        ? `${onPaper.toFixed(2)} mm on paper. Type the real length as a plain number.`
        : "Click both ends of a length that you know.";
  }
}

/** Turns a box into the command that teaches what is in it. */
class Teacher {
  #corners = [];
  #waiting = false; // for a second click

  constructor(data) {
    this.data = data;
    byId("symbol-name").oninput = () => this.#report();
  }

  get #box() {
    const [width, height] = this.data.pixels;
    const run = this.#corners.flatMap(([x, y]) => [
      clamp(x + 0.5, 0, width),
      clamp(y + 0.5, 0, height),
    ]);
    return boxOf([run.map(Math.round)]);
  }

  hover(point) {
    if (this.#waiting && point) this.#corners[1] = point;
  }

  click(point) {
    if (this.#waiting) return this.drag(this.#corners[0], point);
    this.#corners = [point, point];
    this.#waiting = true;
    this.#report();
  }

  drag(from, to) {
    this.#corners = [from, to];
    this.#waiting = false;
    this.#report();
  }

  draw(pen, zoom) {
    if (!this.#corners.length) return;
    const [left, top, width, height] = this.#box;
    pen.beginPath();
    pen.rect(left - 0.5, top - 0.5, width, height);
    strokeTwice(pen, zoom);
  }

  #report() {
    const { argument, page } = this.data.scan;
    const box = `${byId("symbol-name").value.trim() || "symbol"}=${this.#box.join()}`;
    const quoted = /^[\w=,.-]+$/.test(box) ? box : `'${box.replaceAll("'", "'\\''")}'`;
    const command = `unscan teach symbols.json ${argument}${page > 1 ? ` --page ${page}` : ""} --box ${quoted}`;
    byId("teach-command").value = this.#corners.length && !this.#waiting ? command : "";
  }
}

/** A dark line in a bright halo, which shows on ink and on paper alike. */
function strokeTwice(pen, zoom) {
  for (const [colour, width] of [
    [HIGHLIGHT, 6],
    ["#1b2230", 1.5],
  ]) {
    pen.strokeStyle = colour;
    pen.lineWidth = width / zoom;
    pen.stroke();
  }
}
