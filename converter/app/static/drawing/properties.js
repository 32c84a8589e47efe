// The panel that says what is selected, and lets it be changed.

/** @import { Entity } from "../../viewers/drawing/data.js" */
/** @import { Action } from "./actions.js" */
/** @import { Bench } from "./bench.js" */
import { counted, make } from "../../viewers/common/dom.js";
import { parseLength } from "../../viewers/drawing/lengths.js";
import { button, entry, field } from "../controls.js";
import { isLabel } from "./actions.js";
import { setTrueSize } from "./picking.js";

const LINE_TYPES = { solid: "Solid", dashed: "Dashed", centre: "Centre line" };
const WITHOUT_LINE_TYPE = ["Label", "Fill", "Dot"];

/** @type {(bench: Bench, actions: Action[]) => HTMLElement[]} */
export function properties(bench, actions) {
  const { selected } = bench;
  if (!selected.length) return [];
  const buttons = actions.map(({ words, key, run }) =>
    button(words, run, { title: key ? `${words} (${key})` : "" }),
  );
  return [
    ...heading(bench, selected),
    ...textFields(bench, selected),
    ...dimensionFields(bench, selected),
    ...circuitFields(bench, selected),
    ...styleFields(bench, selected),
    make("div", { className: "row wrapping" }, ...buttons),
  ];
}

/**
 * What they all have in common, or undefined.
 * @type {<Value>(entities: Entity[], of: (entity: Entity) => Value) => Value | undefined}
 */
function shared(entities, of) {
  const values = new Set(entities.map(of));
  return values.size === 1 ? [...values][0] : undefined;
}

/** @typedef {(bench: Bench, selected: Entity[]) => HTMLElement[]} Fields */

/** @type {Fields} */
function heading({ view }, selected) {
  const [{ pieces, closed }, isAlone] = [selected[0], selected.length === 1];
  const owner = shared(selected, ({ annotation }) => annotation);
  const annotation = view.annotations.find(({ id }) => id === owner);
  const outline = [`${closed ? "Closed" : "Open"} outline`, counted(pieces.length, "piece")];
  const own = pieces.length > 1 ? outline : pieces[0];
  const many = [counted(selected.length, "entity", "entities"), ""];
  const [title, size] = annotation ? [annotation.kind, annotation.size] : isAlone ? own : many;
  return [make("h2", {}, `${title}`, make("span", { className: "quiet" }, `${size}`))];
}

/**
 * A dimension's figure can be changed from any of its lines.
 * @type {Fields}
 */
function textFields(bench, selected) {
  return labelsOf(bench, selected).map(({ id, text }) => {
    const set = (/** @type {string} */ typed) =>
      bench.correct({ type: "settext", entity: id, text: typed });
    return field("Text", committing(text ?? "", set));
  });
}

/** @type {(bench: Bench, selected: Entity[]) => Entity[]} */
function labelsOf({ view }, selected) {
  const owner = shared(selected, ({ annotation }) => annotation);
  if (owner) return view.entities.filter((each) => each.annotation === owner && isLabel(each));
  return selected.length === 1 ? selected.filter(isLabel) : [];
}

/** @type {Fields} */
function dimensionFields(bench, selected) {
  const tips = bench.view.tips[shared(selected, ({ annotation }) => annotation) ?? 0];
  if (!tips) return [];
  const figure = labelsOf(bench, selected)[0]?.text?.replace(/^[RØ⌀]\s*/, "") ?? "";
  const input = entry(parseLength(figure) ? figure : "", (typed) =>
    setTrueSize(bench, tips, typed),
  );
  input.size = 6;
  const length = field("Real length", input);
  const title = "Scale the whole drawing so that this dimension has its real length";
  const set = button("Set size", () => setTrueSize(bench, tips, input.value), { title });
  return [make("div", { className: "row" }, length, set)];
}

/** @type {Fields} */
function circuitFields(bench, selected) {
  const [name, net] = [shared(selected, (it) => it.symbol), shared(selected, (it) => it.net)];
  const symbol = bench.view.symbols.find((each) => each.name === name);
  if (net) {
    const rename = (/** @type {string} */ typed) =>
      bench.correct({ type: "joinnets", nets: [net], name: typed });
    return [field("Net", committing(net, rename))];
  }
  if (!symbol) return [];
  /** @type {(words: string, key: "name" | "value" | "kind") => HTMLElement} */
  const part = (words, key) =>
    field(
      words,
      committing(symbol[key], (typed) =>
        bench.correct({ type: "setsymbol", symbol: name, [key]: typed }),
      ),
    );
  const pins = symbol.pins.map(([pin, on]) => `${pin} on ${on}`).join(", ");
  const remark = pins ? [make("p", { className: "quiet" }, `Pins: ${pins}`)] : [];
  return [part("Part", "name"), part("Value", "value"), part("Kind", "kind"), ...remark];
}

/** @type {Fields} */
function styleFields(bench, selected) {
  if (selected.some(({ symbol }) => symbol)) return [];
  const names = [...new Set(bench.view.entities.map(({ layer }) => layer))];
  const known = make("datalist", { id: "layers" }, ...names.map((name) => new Option(name)));
  const layer = committing(shared(selected, (it) => it.layer) ?? "", (typed) =>
    bench.correctSelection("setlayer", { layer: typed }),
  );
  layer.placeholder = "Several";
  layer.setAttribute("list", known.id);
  if (selected.every(({ pieces }) => WITHOUT_LINE_TYPE.includes(pieces[0][0]))) {
    return [field("Layer", layer), known];
  }
  const options = Object.entries(LINE_TYPES).map(([value, words]) => new Option(words, value));
  const type = make("select", {}, ...options);
  type.selectedIndex = shared(selected, ({ dashes }) => Math.min(dashes.length / 2, 2)) ?? -1;
  type.onchange = () => bench.correctSelection("setlinetype", { line_type: type.value });
  return [field("Layer", layer), known, field("Line type", type)];
}

/**
 * A field whose change counts when it is left, by Enter or otherwise.
 * @type {(value: string, action: (typed: string) => unknown) => HTMLInputElement}
 */
function committing(value, action) {
  const input = entry(value, () => {});
  input.onchange = () => input.value !== value && action(input.value);
  return input;
}
