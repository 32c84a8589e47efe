// Draws the sheet. While it moves, the last picture is only shifted, if drawing anew would stutter.

const FRAME_MS = 12;
const SETTLE_MS = 90;
const MAX_DECODED_TILES = 60;
const COLOURS = {
  lines: "#1559d6",
  dashed: "#0a7f8c",
  text: "#137333",
  symbols: "#7a30c9",
  stray: "#e04600",
  bare: "#c4127f",
  reading: "#9a6700",
  skeleton: "#1b2230",
  ends: "#137333",
  branches: "#d01818",
  segments: "#b25e00",
};

function colourOf(layer) {
  return COLOURS[
    { DASHED: "dashed", CENTRE: "dashed", TEXT: "text", LETTERING: "text", SYMBOLS: "symbols" }[
      layer
    ] ?? "lines"
  ];
}

/** A cleared context that takes the sheet's coordinates. */
function contextFor(canvas, viewport) {
  const [width, height] = viewport.size.map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  const { zoom, x, y } = viewport;
  pen.resetTransform();
  pen.clearRect(0, 0, width, height);
  pen.setTransform(...[zoom, 0, 0, zoom, x, y].map((value) => value * devicePixelRatio));
  pen.lineJoin = pen.lineCap = "round";
  return pen;
}

class Painter {
  #decoded = new Map(); // tile to bitmap, the one last used last
  #painted = { zoom: 1, x: 0, y: 0, ms: 0 };
  #decoding = 0;
  #frame = 0;
  #timer = 0;
  #skeleton;
  #segments;

  /** `shown` holds the names of what is switched on, and the scan's opacity. */
  constructor(canvas, viewport, data, batches, shown) {
    Object.assign(this, { canvas, viewport, data, batches, shown });
  }

  follow() {
    const [{ zoom, x, y }, last] = [this.viewport, this.#painted];
    if (last.ms < FRAME_MS) return this.repaint();
    const ratio = zoom / last.zoom;
    this.canvas.style.transform = `translate(${x - last.x * ratio}px, ${y - last.y * ratio}px) scale(${ratio})`;
    this.canvas.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.repaint(), SETTLE_MS);
  }

  repaint() {
    this.#frame ||= requestAnimationFrame(() => {
      const [start, { zoom, x, y }] = [performance.now(), this.viewport];
      this.#frame = 0;
      this.canvas.style.transform = "";
      this.#paint(contextFor(this.canvas, this.viewport));
      this.canvas.ariaBusy = String(this.#decoding > 0);
      this.#painted = { zoom, x, y, ms: FRAME_MS };
      // Browsers put the drawing off until the frame is composed, so its cost is known only then.
      setTimeout(() => (this.#painted.ms = performance.now() - start));
    });
  }

  #paint(pen) {
    const { data, shown } = this;
    pen.fillStyle = "#fff";
    pen.fillRect(-0.5, -0.5, ...data.pixels);
    if (data.tiles) this.#tiles(pen, data.tiles[shown.has("ink") ? "ink" : "scan"], shown.opacity);
    if (!shown.has("bare scan")) this.#entities(pen);
    if (shown.has("stray")) this.#tiles(pen, data.tiles.stray, 1);
    if (shown.has("segments")) {
      this.#segments ??= batched(data.segments.map((run) => ({ runs: [run] })));
      this.#strokes(pen, this.#segments, COLOURS.segments, 2.5);
    }
    if (shown.has("skeleton")) {
      this.#skeleton ??= skeletonOf(data.chains);
      const side = clamp(4 * this.viewport.zoom, 2, 8);
      this.#strokes(pen, this.#skeleton.lines, COLOURS.skeleton, 1);
      this.#points(pen, this.#skeleton.ends, COLOURS.ends, side, true);
      this.#points(pen, this.#skeleton.branches, COLOURS.branches, side, false);
    }
    if (shown.has("candidates")) this.#symbols(pen);
    this.#doubts(pen);
  }

  #inView(things) {
    const around = grown(this.viewport.visible, 20 / this.viewport.zoom);
    return things.filter(({ box }) => box && overlap(box, around));
  }

  /** A finer tiling replaces the coarsest one once all of it that is in view has been decoded. */
  #tiles(pen, tiles, opacity) {
    const wanted = Math.max(1.7 / (this.viewport.zoom * devicePixelRatio), 1);
    const steps = [...new Set(tiles.map(({ step }) => step))];
    const [fine, coarse] = [steps.findLast((step) => step <= wanted), steps.at(-1)].map((step) =>
      this.#inView(tiles.filter((tile) => tile.step === step)).map((tile) => [
        tile,
        this.#bitmap(tile),
      ]),
    );
    pen.globalAlpha = opacity;
    pen.imageSmoothingEnabled = this.viewport.zoom < 6;
    for (const [{ box }, bitmap] of fine.every(([, bitmap]) => bitmap) ? fine : coarse) {
      if (bitmap) pen.drawImage(bitmap, box[0] - 0.5, box[1] - 0.5, box[2], box[3]);
    }
    pen.globalAlpha = 1;
    this.#forgetOldTiles(2 * (fine.length + coarse.length));
  }

  #bitmap(tile) {
    const [known, bitmap] = [this.#decoded.has(tile), this.#decoded.get(tile)];
    this.#decoded.delete(tile);
    this.#decoded.set(tile, bitmap);
    if (!known) {
      this.#decoding++;
      createImageBitmap(fromBase64(tile.image)).then((decoded) => {
        this.#decoding--;
        this.#decoded.set(tile, decoded);
        this.repaint();
      });
    }
    return bitmap;
  }

  #forgetOldTiles(inUse) {
    for (const [tile, bitmap] of this.#decoded) {
      if (this.#decoded.size <= MAX_DECODED_TILES + inUse) break;
      bitmap?.close();
      this.#decoded.delete(tile);
    }
  }

  #entities(pen) {
    const { zoom } = this.viewport;
    for (const batch of this.#inView(this.batches)) {
      const { entity, kind } = batch.members[0];
      if (!this.shown.has(`layer ${entity.layer}`)) continue;
      pen.strokeStyle = pen.fillStyle = colourOf(entity.layer);
      if (kind === "Label") {
        batch.members.forEach((label) => this.#label(pen, label));
      } else if (kind === "Fill") {
        pen.globalAlpha = 0.6;
        pen.fill(batch.path(), "evenodd");
        pen.globalAlpha = 1;
      } else {
        // Thinner than the pen that drew it, so that the ink shows on both sides.
        pen.lineWidth = kind === "Dot" ? entity.pen : clamp(0.5 * entity.pen * zoom, 1, 3) / zoom;
        pen.lineCap = kind === "Dot" ? "round" : "butt";
        pen.setLineDash(sum(entity.dashes) * zoom > 3 ? entity.dashes : []);
        pen.stroke(batch.path());
      }
    }
    pen.setLineDash([]);
  }

  #label(pen, { entity, runs: [[x, y, endX, endY, topX, topY]] }) {
    const { families, capHeight } = this.data.face;
    const [width, height] = [Math.hypot(endX - x, endY - y), Math.hypot(topX - endX, topY - endY)];
    pen.font = `100px ${families}`;
    entity.naturalWidth ??= pen.measureText(entity.text).width;
    pen.save();
    pen.translate(x, y);
    pen.rotate(Math.atan2(endY - y, endX - x));
    pen.scale(width / entity.naturalWidth, height / capHeight / 100);
    pen.fillText(entity.text, 0, 0);
    pen.restore();
  }

  #strokes(pen, batches, colour, width) {
    pen.strokeStyle = colour;
    pen.lineWidth = width / this.viewport.zoom;
    for (const batch of this.#inView(batches)) pen.stroke(batch.path());
  }

  #points(pen, batches, colour, screenSide, round) {
    const side = screenSide / this.viewport.zoom;
    pen.fillStyle = colour;
    for (const batch of this.#inView(batches)) {
      pen.beginPath();
      for (const {
        box: [x, y],
      } of batch.members) {
        pen.roundRect(x - side / 2, y - side / 2, side, side, round ? side : 0);
      }
      pen.fill();
    }
  }

  #symbols(pen) {
    const { zoom } = this.viewport;
    pen.strokeStyle = COLOURS.symbols;
    pen.lineWidth = 1.5 / zoom;
    pen.font = `${11 / zoom}px ${this.data.face.families}`;
    for (const { box, kind, confidence } of this.#inView(this.data.symbols)) {
      pen.strokeRect(...box);
      const [words, bottom] = [` ${kind} ${Math.round(100 * confidence)}% `, box[1] + box[3]];
      pen.fillStyle = COLOURS.symbols;
      pen.fillRect(box[0], bottom, pen.measureText(words).width, 14 / zoom);
      pen.fillStyle = "#fff";
      pen.fillText(words, box[0], bottom + 11 / zoom);
    }
  }

  /** Each kind has an outline of its own, for those who cannot tell the colours apart. */
  #doubts(pen) {
    const { zoom } = this.viewport;
    for (const { kind, box, run } of this.#inView(this.data.doubts)) {
      if (!this.shown.has(kind)) continue;
      const [left, top, width, height] = grown(box, 5 / zoom);
      pen.strokeStyle = COLOURS[kind];
      pen.lineWidth = 1.5 / zoom;
      pen.beginPath();
      if (kind === "stray") pen.rect(left, top, width, height);
      if (kind === "reading") pen.roundRect(left, top, width, height, width);
      if (kind === "bare") {
        trace(pen, [run]);
        crossOut(pen, run, 5 / zoom);
      }
      pen.stroke();
    }
  }
}

function crossOut(pen, run, arm) {
  let last = [Infinity, Infinity];
  for (let at = 0; at < run.length; at += 2) {
    const [x, y] = run.slice(at, at + 2);
    if (distance([x, y], last) < 4 * arm) continue;
    trace(pen, [
      [x - arm, y - arm, x + arm, y + arm],
      [x - arm, y + arm, x + arm, y - arm],
    ]);
    last = [x, y];
  }
}
