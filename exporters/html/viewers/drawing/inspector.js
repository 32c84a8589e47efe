// The tool that tells an entity's kind and size, and lights up its whole net or annotation.

/** @import { DrawingData, Point } from "./data.js" */
/** @import { Piece } from "./sheet.js" */
/** @import { DrawingViewer } from "./viewer.js" */
import { trace } from "./geometry.js";
import { strokeTwice } from "./pens.js";

export class Inspector {
  #viewer;
  /** @type {Piece[]} */
  #pointed = [];
  /** @type {Piece[]} by a click, until the next */
  #held = [];

  /** @param {DrawingViewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
  }

  /** @param {Point | null} point */
  hover(point) {
    const piece = point && this.#viewer.pieceAt(point);
    this.#pointed = piece ? this.#wholeOf(piece) : [];
    this.#viewer.tell(piece ? describe(piece, this.#viewer.data) : [], point ?? undefined);
  }

  /** @param {Point} point */
  click(point) {
    this.hover(point);
    this.#held = this.#pointed;
  }

  /** @type {(pen: CanvasRenderingContext2D, zoom: number) => void} */
  draw(pen, zoom) {
    pen.beginPath();
    for (const { runs } of [...this.#held, ...this.#pointed]) trace(pen, runs);
    strokeTwice(pen, zoom);
  }

  /** @param {Piece} piece */
  #wholeOf(piece) {
    const bond = piece.entity.net ? "net" : piece.entity.annotation ? "annotation" : null;
    if (!bond) return [piece];
    const members = this.#viewer.data.entities.filter((it) => it[bond] === piece.entity[bond]);
    return this.#viewer.sheet.piecesOf(members.map(({ id }) => id));
  }
}

/** @type {(piece: Piece, data: DrawingData) => string[]} */
export function describe({ entity, kind, size }, { symbols, annotations }) {
  const symbol = symbols.find(({ name }) => name === entity.symbol);
  const annotation = annotations.find(({ id }) => id === entity.annotation);
  const pins = symbols.flatMap(({ name, pins }) =>
    pins.filter(([, net]) => net === entity.net).map(([pin]) => `${name}.${pin}`),
  );
  const { closed, pieces, runnersUp } = entity;
  const lines = [
    annotation?.kind,
    annotation?.size,
    entity.dashes.length ? `Dashed ${kind.toLowerCase()}` : kind,
    size,
    runnersUp.length && `Or ${quotedChoices(runnersUp)}`,
    pieces.length > 1 && `In ${closed ? "a closed" : "an open"} outline of ${pieces.length} pieces`,
    entity.net && `Net ${entity.net}${pins.length ? `: ${pins.join(", ")}` : ""}`,
    symbol && `${symbol.name}: ${symbol.kind} ${symbol.value}`,
    symbol?.pins.map(([pin, net]) => `${pin} on ${net}`).join(", "),
  ];
  return lines.flatMap((line) => (line ? [`${line}`] : []));
}

/** @param {string[]} readings */
export const quotedChoices = (readings) => readings.map((text) => `“${text}”`).join(" or ");
