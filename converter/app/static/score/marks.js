// The selected chord's marks and slurs: a press takes one away, and a list adds one.

/** @import { Selected } from "./data.js" */
/** @import { Desk } from "./desk.js" */
import { capitalised, make } from "../../viewers/common/dom.js";
import { button } from "../controls.js";

/** @type {Record<string, string>} where a musician's word is not MusicXML's */
const NAMES = {
  "strong-accent": "marcato",
  "trill-mark": "trill",
  "breath-mark": "breath",
  arpeggiate: "arpeggio",
  "inverted-mordent": "short trill",
  pluck: "plucking finger",
};
const ADDED = [
  ...["slur", "staccato", "staccatissimo", "tenuto", "accent", "strong-accent", "fermata"],
  ...["trill-mark", "inverted-mordent", "mordent", "turn", "arpeggiate", "breath-mark"],
  ...["up-bow", "down-bow"],
];

/** @param {string} kind */
const nameOf = (kind) => NAMES[kind] ?? kind;

/** @type {(desk: Desk, selected: Selected) => HTMLElement} */
export function marksRow(desk, { note }) {
  const chips = note.marks.map((text) => {
    const remove = () => desk.edit({ action: "unmark", text });
    const chip = button(`${capitalised(nameOf(text))} ×`, remove);
    chip.ariaLabel = chip.title = `Take the ${nameOf(text)} away`;
    return chip;
  });
  const kinds = ADDED.filter((kind) => kind === "slur" || !note.marks.includes(kind));
  const options = kinds.map((kind) => new Option(capitalised(nameOf(kind)), kind));
  const adder = make("select", { name: "mark", ariaLabel: "Add a mark" });
  adder.append(new Option("Add…", ""), ...options);
  adder.onchange = () =>
    adder.value === "slur" ? desk.slur() : desk.edit({ action: "mark", text: adder.value });
  const list = make("div", { className: "marks-list" }, ...chips, adder);
  return make("div", { className: "row field" }, make("span", {}, "Marks"), list);
}
