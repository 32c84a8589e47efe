// The fields beside the score: of the selected note, of its staff from there on, and of its part.

/** @import { Selected, Words } from "./data.js" */
/** @import { Desk } from "./desk.js" */
import { capitalised, make, onPress } from "../../viewers/common/dom.js";
import { entry, field } from "../controls.js";
import { marksRow } from "./marks.js";
import { along } from "./moves.js";

const WORDS = { lyric: "Syllable", harmony: "Chord", direction: "Direction", figures: "Figures" };
const EXAMPLES = {
  lyric: "",
  harmony: "like Bbm7/F",
  direction: "like mf or dolce",
  figures: "like 6 #4",
};
const TUPLETS = [2, 3, 4, 5, 6, 7, 9];

/** @param {Desk} desk */
export function sectionsFor(desk) {
  const { selected } = desk;
  if (!selected) return [aboutScore(desk)];
  return [aboutNote, fromHereOn, aboutPart].map((section) => section(desk, selected));
}

/** @param {Desk} desk */
function aboutScore(desk) {
  /** @param {"title" | "composer"} name */
  const heading = (name) =>
    typed(capitalised(name), desk.view.heading[name], (text) =>
      desk.correct({ type: "setheading", [name]: text }),
    );
  const hint = "Click a note or a rest to correct it, in the scan or under it.";
  return section("Score", hint, heading("title"), heading("composer"));
}

/** @type {(desk: Desk, selected: Selected) => HTMLElement} */
function aboutNote(desk, { bar, note }) {
  const voices = [1, 2, 3, 4].map((amount) => {
    const properties = { ariaLabel: `Voice ${amount}`, ariaPressed: `${note.voice === amount}` };
    const button = make("button", { ...properties, name: `voice ${amount}` }, `${amount}`);
    onPress(button, () => desk.edit({ action: "voice", amount }));
    return button;
  });
  const counts = [...new Set([1, ...TUPLETS, note.tuplet])];
  const tuplet = choice(
    "Tuplet",
    counts.map((count) => (count > 1 ? `${count} notes, from here` : "None")),
    counts.indexOf(note.tuplet),
    (index) => desk.edit({ action: "tuplet", amount: index ? counts[index] : note.tuplet }),
  );
  const voice = make("div", { className: "row field" }, make("span", {}, "Voice"));
  voice.append(make("div", { className: "joined voices" }, ...voices));
  const where = `Bar ${desk.view.bars[bar].number} · ${desk.view.parts[note.part]}`;
  const fret = typed("Fret", `${note.fret}`, (text) => desk.edit({ action: "fret", text }));
  const fields = [voice, tuplet, marksRow(desk, { bar, note }), ...wordFields(desk, { bar, note })];
  return section(note.name, where, ...(note.fret === null ? fields : [fret, ...fields]));
}

/**
 * Each verse that its staff has in the bar, and one of each other kind, can be filled in.
 * @type {(desk: Desk, selected: Selected) => HTMLElement[]}
 */
function wordFields(desk, { bar, note }) {
  const beside = desk.view.bars[bar].notes.filter(({ slot }) => slot === note.slot);
  const verses = Math.max(
    1,
    ...beside.flatMap(({ words }) => words.map(({ verse }) => verse ?? 1)),
  );
  /** @type {Pick<Words, "kind" | "verse">[]} */
  const places = Array.from({ length: verses }, (_, at) => ({ kind: "lyric", verse: at + 1 }));
  places.push({ kind: "harmony" }, { kind: "direction" });
  const hasFigures = note.words.some(({ kind }) => kind === "figures");
  if (hasFigures || note.slot === desk.view.staves.length - 1) places.push({ kind: "figures" });
  return places.flatMap(({ kind, verse }) => {
    const own = note.words.filter((each) => each.kind === kind && each.verse === verse);
    return (own.length ? own : [{ id: 0, text: "" }]).map(({ id, text: old }) => {
      /** @param {string} text */
      const set = (text) =>
        desk.correct(
          id
            ? { type: "setwords", subject: id, text }
            : { type: "addwords", chord: note.chord, kind, text, verse: verse ?? 1 },
        );
      const made = typed(
        verse && verses > 1 ? `Verse ${verse}` : WORDS[kind],
        old,
        set,
        EXAMPLES[kind],
      );
      const input = /** @type {HTMLInputElement} */ (made.querySelector("input"));
      input.dataset.kind = kind;
      input.addEventListener(
        "keydown",
        (event) => kind === "direction" || kind === "figures" || goOn(desk, event, input),
      );
      return made;
    });
  });
}

/**
 * As in MuseScore, a space or a hyphen ends a syllable and goes on to the next note.
 * @type {(desk: Desk, event: KeyboardEvent, input: HTMLInputElement) => void}
 */
function goOn(desk, event, input) {
  const isHyphen = event.key === "-" && input.dataset.kind === "lyric";
  if (event.isComposing || !(isHyphen || event.key === " ")) return;
  event.preventDefault();
  if (isHyphen && !input.value.endsWith("-")) input.value += "-";
  input.dispatchEvent(new Event("blur"));
  desk.moveNow((view, from) => along(view, from, 1));
}

/** @type {(desk: Desk, selected: Selected) => HTMLElement} */
function fromHereOn(desk, { bar, note }) {
  const { clefs, keys, staves, bars } = desk.view;
  const [{ id, metre, number }, [part, staff]] = [bars[bar], staves[note.slot]];
  const at = note.onset ? note.chord : id;
  const names = [...new Set([...clefs.map(([label]) => label), note.clef])];
  const clef = choice(
    "Clef",
    names.map(capitalised),
    names.indexOf(note.clef),
    (index) =>
      clefs[index] && desk.correct({ type: "setclef", at, clef: clefs[index][1], part, staff }),
  );
  /** @type {(words: string, scope: object) => HTMLElement} */
  const key = (words, scope) =>
    choice(
      words,
      keys.map(([label]) => capitalised(label)),
      keys.findIndex(([, fifths]) => fifths === note.fifths),
      (index) => desk.correct({ type: "setkey", bar: id, fifths: keys[index][1], ...scope }),
    );
  const signs = [clef, key("Key", {})];
  if (staves.length > 1) signs.push(key("Staff’s key", { part, staff }));
  return section(
    `From bar ${number} on`,
    "",
    ...(note.fret === null ? signs : []),
    typed("Metre", metre, (text) => desk.edit({ action: "metre", text }), "like 3/4, C or C|"),
  );
}

/** @type {(desk: Desk, selected: Selected) => HTMLElement} */
function aboutPart(desk, { bar, note }) {
  const { staves, parts, names, bars } = desk.view;
  const [{ id, printed }, [part, staff]] = [bars[bar], staves[note.slot]];
  /** @param {string} name */
  const rename = (name) => desk.correct({ type: "setinstrument", part, name });
  const fields = [typed("Instrument", names[part], rename, "like Clarinet in Bb")];
  if (printed.length < staves.length) {
    const labels = staves.map(
      ([own, nth]) => `${own + 1}. ${parts[own]}${nth > 1 ? `, staff ${nth}` : ""}`,
    );
    /** @param {number} slot */
    const hand = (slot) => {
      const [to_part, to_staff] = staves[slot];
      return desk.correct({ type: "setstaffpart", bar: id, part, staff, to_part, to_staff });
    };
    fields.push(choice("This staff is", labels, note.slot, hand));
  }
  if (note.slot) {
    const box = make("input", { type: "checkbox", name: "brace", checked: staff > 1 });
    box.onchange = () => desk.edit({ action: "brace" });
    fields.push(make("label", {}, box, "One part with the staff above"));
  }
  return section("Part", "", ...fields);
}

/** @type {(title: string, remark: string, ...fields: HTMLElement[]) => HTMLElement} */
function section(title, remark, ...fields) {
  const heading = make("h2", {}, title, make("span", { className: "quiet" }, remark));
  return make("section", { className: "details" }, heading, ...fields);
}

/**
 * What is typed counts on Enter, and also on leaving the field, so that it is never lost.
 * @type {(words: string, value: string, action: (text: string) => unknown, example?: string)
 *   => HTMLElement}
 */
function typed(words, value, action, example) {
  let last = value;
  const input = entry(value, () => {}, example);
  input.name = words;
  input.onblur = () => {
    if (input.value !== last) action(input.value);
    last = input.value;
  };
  return field(words, input);
}

/**
 * @type {(words: string, labels: string[], chosen: number, action: (index: number) => unknown)
 *   => HTMLElement}
 */
function choice(words, labels, chosen, action) {
  const select = make("select", { name: words }, ...labels.map((label) => new Option(label)));
  select.selectedIndex = chosen;
  select.onchange = () => action(select.selectedIndex);
  return field(words, select);
}
