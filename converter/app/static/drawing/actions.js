// What can be done to the selection, and to a place in doubt.

/** @import { Entity } from "../../viewers/drawing/data.js" */
/** @import { Choice } from "../queue.js" */
/** @import { Bench, DrawingItem } from "./bench.js" */
import { least } from "../../viewers/common/dom.js";
import { boxOf, distance, distanceTo, grown, holds } from "../../viewers/drawing/geometry.js";
import { middleOf } from "./bench.js";

/** @typedef {{words: string, key?: string, run: () => unknown}} Action */

const TOUCH_PIXELS = 0.5;
const BARE_ENDS_MM = 3; // by which an invented entity may run on over ink

/** @param {Entity} entity */
export const isLabel = (entity) => entity.text !== null;

/** @param {Entity} entity */
const isOpen = ({ closed, pieces }) => !closed && ["Line", "Arc"].includes(pieces[0][0]);

/**
 * @param {Bench} bench
 * @param {() => unknown} askForText
 * @returns {Action[]}
 */
export function actionsOn(bench, askForText) {
  const { selected } = bench;
  if (!selected.length) return [];
  const [first, isAlone] = [selected[0], selected.length === 1];
  const kind = first.pieces[0][0];
  const isCurve = ["Arc", "Elliptical arc", "Spline"].includes(kind);
  const canClose = isAlone && !first.closed && (isCurve || first.pieces.length > 1);
  const nets = [...new Set(selected.map(({ net }) => net))];
  const areWires = !nets.includes("");
  const notText = async () => {
    const box = boxOf(selected.flatMap(({ pieces }) => pieces[0][2])).map(Math.round);
    const entities = selected.map(({ id }) => id);
    bench.correct(await bench.host.ask({ type: "trace", box, entities }));
  };
  /** @type {[unknown, string, string | undefined, () => unknown][]} */
  const all = [
    [true, "Delete", "Delete", () => bench.correctSelection("delete")],
    [!isAlone && selected.every(isOpen), "Join", "J", () => bench.correctSelection("join")],
    [canClose, "Close", "J", () => bench.correct({ type: "close", entity: first.id })],
    [!selected.every(isLabel) && !areWires, "This is text", "T", askForText],
    [selected.every(isLabel) && bench.view.tiles, "This is not text", "T", notText],
    [
      areWires && nets[1],
      "Join the nets",
      undefined,
      () => bench.correct({ type: "joinnets", nets }),
    ],
    [areWires, "Cut the net here", undefined, () => bench.correctSelection("cutnet")],
  ];
  return all.flatMap(([applies, words, key, run]) => (applies ? [{ words, key, run }] : []));
}

/**
 * The likely cures for a doubt, judging by what lies there.
 * @type {(bench: Bench, doubt: DrawingItem) => Choice[]}
 */
export function curesFor(bench, doubt) {
  const [{ kind, box, entities }, accept] = [doubt, bench.settling(doubt)];
  /** @type {(ids: number[], within: number[]) => Choice["corrections"]} */
  const traced = (ids, within) => async () => [
    await bench.host.ask({ type: "trace", box: within.map(Math.round), entities: ids }),
    ...accept,
  ];
  const about =
    kind === "bare"
      ? bench.viewer.entitiesIn(grown(box, BARE_ENDS_MM * bench.view.pixelsPerMm))
      : entities.flatMap((id) => bench.viewer.entity(id) ?? []);
  const cures = about.every(isOpen) && kind === "reading" ? meeting(bench, box, accept) : [];
  const isBlank = kind === "reading" && !about.length && !cures.length && !doubt.typed;
  if (bench.view.tiles && (kind === "stray" || isBlank)) {
    cures.push({ label: "Trace this ink", corrections: traced([], box) });
  }
  if (bench.view.tiles && about.length && about.every(isLabel)) {
    const within = boxOf(about.flatMap(({ pieces }) => pieces[0][2]));
    cures.push({ label: "This is not text", corrections: traced(entities, within) });
  }
  const remove = [{ type: "delete", entities: about.map(({ id }) => id) }, ...accept];
  const label = about.length > 1 ? `Delete these ${about.length}` : "Delete it";
  return about.length ? [...cures, { label, corrections: remove }] : cures;
}

/**
 * Where the two loose ends nearest to a box's middle both lie in it.
 * @type {(bench: Bench, box: number[], accept: DrawingItem["accept"]) => Choice[]}
 */
function meeting({ viewer }, box, accept) {
  const pieces = viewer.sheet.pieces.thingsTouching(box);
  const near = new Set(pieces.map(({ entity }) => entity));
  const ends = [...near].filter(isOpen).flatMap(({ id, pieces }) => [
    { id, at: pieces[0][2][0].slice(0, 2) },
    { id, at: pieces[pieces.length - 1][2][0].slice(-2) },
  ]);
  /** @param {{id: number, at: number[]}} end */
  const isLoose = ({ id, at }) =>
    pieces.every(({ entity, runs }) => entity.id === id || distanceTo(runs, at) > TOUCH_PIXELS);
  const inside = ends.filter((end) => holds(box, [...end.at, 0, 0]) && isLoose(end));
  const one = least(inside, ({ at }) => distance(at, middleOf(box)));
  const other = one && least(inside, (end) => (end === one ? Infinity : distance(end.at, one.at)));
  if (!one || !other || !distance(one.at, other.at)) return [];
  const join =
    one.id === other.id
      ? { type: "close", entity: one.id }
      : { type: "join", entities: [one.id, other.id] };
  return [{ label: "Join the ends", corrections: [join, ...accept] }];
}
