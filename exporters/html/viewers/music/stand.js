// The music stand: the scan's own bars, reflowed to the screen.

/** @import { ScoreData, StandData } from "./data.js" */
/** @import { Cell, PlacedLine, Turn } from "./reflow.js" */
import { byId, clamp, least, make } from "../common/dom.js";
import { LinePainter } from "./lines.js";
import { breakLines, breakPages, cellsOf, turnsOf } from "./reflow.js";

const NUMBER_ROOM_PIXELS = 14; // above a line
const SHRINKS = [1, 0.96, 0.92, 0.88]; // a little smaller, if that fits one more line on a page
const SWIPE_PIXELS = 40;

export class Stand {
  byHalves = false;
  size = 1;
  #root;
  #lines = byId("lines");
  #score;
  #cells;
  #painter;
  #turned;
  #bar = 0; // stays on show when the screen or the size changes
  #sought = -1;
  /** @type {Turn[]} */
  #turns = [];
  #turn = 0;
  #showing = 0;

  /**
   * @param {HTMLElement} root
   * @param {ScoreData} score
   * @param {StandData} stand
   * @param {(bar: number) => void} turned is told the first bar on show after each turn
   */
  constructor(root, score, stand, turned) {
    this.#root = root;
    this.#score = score;
    this.#turned = turned;
    this.#cells = cellsOf(score, stand);
    this.#painter = new LinePainter(stand);
    this.ready = this.#painter.ready;
    new ResizeObserver(() => this.reflow()).observe(this.#lines);
    let pressedAt = NaN;
    root.onpointerdown = (event) => {
      pressedAt = event.isPrimary && !event.button ? event.clientX : NaN;
    };
    root.onpointerup = ({ clientX }) => {
      if (Number.isNaN(pressedAt)) return;
      const swiped = Math.abs(clientX - pressedAt) > SWIPE_PIXELS;
      this.turnBy((swiped ? clientX > pressedAt : clientX < innerWidth / 3) ? -1 : 1);
      pressedAt = NaN;
    };
  }

  reflow() {
    const screen = [this.#lines.clientWidth, this.#lines.clientHeight];
    if (!screen[0]) return;
    const { pictures } = this.#score;
    const deepest = screen[1] / (this.byHalves ? 2 : 1);
    const heights = pictures.map(({ size }) => size[1]).sort((a, b) => a - b);
    const fitting = Math.max(deepest - NUMBER_ROOM_PIXELS, 1) / heights[heights.length >> 1];
    const pixelsASpace = this.size * clamp(4.4 + Math.min(...screen) / 190, 6, 9);
    const zoom = Math.min(pixelsASpace / pictures[0].space, fitting);
    const layouts = SHRINKS.map((shrink) => {
      const room = screen[0] / zoom / shrink;
      const lines = breakLines(this.#cells, room, (cell) => this.#painter.headingWidth(cell));
      const pages = breakPages(lines, screen, zoom * shrink, NUMBER_ROOM_PIXELS, deepest);
      return { pages, paper: pages.length / shrink ** 2 };
    });
    this.#turns = turnsOf(least(layouts, ({ paper }) => paper)?.pages ?? [], this.byHalves);
    /** @param {PlacedLine} line */
    const holds = ({ cells }) =>
      cells.some(({ bar, stop }) => bar <= this.#bar && this.#bar < stop);
    this.#turn = this.#turns.findIndex(({ fold, reading }) => !fold && reading.some(holds));
    this.#show();
  }

  /** @param {number} bar */
  goTo(bar) {
    this.#bar = this.#sought = bar;
    this.reflow();
  }

  /** @param {number} count */
  turnBy(count) {
    this.#turn = clamp(this.#turn + count, 0, this.#turns.length - 1);
    this.#bar = this.#turns[this.#turn].reading[0].cells[0].bar;
    this.#sought = -1;
    this.#turned(this.#bar);
    this.#show();
  }

  async #show() {
    const [turns, turn, showing] = [this.#turns, this.#turn, ++this.#showing];
    const { page, fold, reading } = turns[turn];
    this.#root.ariaBusy = "true";
    const drawn = await Promise.all(reading.map((line) => this.#draw(line)));
    if (showing !== this.#showing) return;
    this.#lines.replaceChildren(...drawn);
    if (fold) this.#lines.append(make("div", { className: "fold", style: `top: ${fold - 1}px` }));
    const pages = turns[turns.length - 1].page + 1;
    byId("page-number").textContent = `${page + 1}${fold ? "½" : ""} / ${pages}`;
    byId("previous-page", HTMLButtonElement).disabled = turn === 0;
    byId("next-page", HTMLButtonElement).disabled = turn === turns.length - 1;
    this.#root.ariaBusy = "false";
    this.#painter.keepReady(
      turns.slice(Math.max(turn - 1, 0), turn + 3).flatMap((it) => it.reading),
    );
  }

  /** @param {PlacedLine} line */
  async #draw(line) {
    const style = `top: ${line.y}px; padding-top: ${NUMBER_ROOM_PIXELS}px`;
    const element = make("div", { className: "line", style }, await this.#painter.draw(line));
    let x = line.heading;
    for (const [index, cell] of line.cells.entries()) {
      element.append(this.#number(cell, index ? x * line.zoom : 0));
      x += cell.width * line.stretch;
    }
    return element;
  }

  /** @type {(cell: Cell, left: number) => HTMLElement} */
  #number({ bar, stop }, left) {
    const [from, to] = [bar, stop - 1].map((each) => this.#score.bars[each].number);
    const className = bar <= this.#sought && this.#sought < stop ? "number current" : "number";
    const words = from === to ? `${from}` : `${from}–${to}`;
    return make("span", { className, style: `left: ${left}px` }, words);
  }
}
