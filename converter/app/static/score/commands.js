// What can be done to the selected note: each with its sign on the toolbar, and MuseScore's key.

/** @import { EditedNote } from "./data.js" */

/** @typedef {{action: string, amount?: number, text?: string}} Edit as score_edits.py takes it */

/**
 * @typedef {object} Command
 * @property {string} words
 * @property {string} key
 * @property {Edit} edit
 * @property {string} [sign] an SVG path on a grid of 24, which is stroked
 * @property {string} [solid] another, which is filled
 * @property {(note: EditedNote) => boolean} [isOn]
 */

const HEAD = "M12.8 16.6a3.6 2.5-25 1 1-6.6 3 3.6 2.5-25 1 1 6.6-3z";
const STEM = "M13 17V3";
const FLAGS = ["", "M13 3c0 3 5 3.5 4.5 8", "M13 3c0 2.5 4.5 2.5 4.5 6M13 7c0 2.5 5 2.5 4.5 7"];
const THREE_FLAGS = "M13 3c0 2 4.5 2 4.5 4.5M13 6.5c0 2 4.5 2 4.5 4.5M13 10c0 2 4.5 2 4.5 5";
const REST = "M8 3l4 5-3 4 3.5 4.5c-4-2-5.5 2-2 4.5";

/** @type {(words: string, power: number, sign?: string, solid?: string) => Command} */
const length = (words, power, sign, solid) => ({
  words,
  key: `${power + 5}`,
  edit: { action: "length", amount: power },
  sign,
  solid,
  isOn: (note) => note.power === power,
});

/** @type {(words: string, key: string, amount: number, sign: string) => Command} */
const accidental = (words, key, amount, sign) => ({
  words,
  key,
  edit: { action: "accidental", amount },
  sign,
  isOn: (note) => note.accidental === amount,
});

/** @type {(words: string, key: string, edit: Edit, sign?: string, solid?: string) => Command} */
const command = (words, key, edit, sign, solid) => ({ words, key, edit, sign, solid });

/** @type {Record<string, Command[]>} by the name of their group */
export const ON_TOOLBAR = {
  Pitch: [
    command(
      "A step up",
      "Alt+Shift+ArrowUp",
      { action: "steps", amount: 1 },
      "M12 19V5M6 11l6-6 6 6",
    ),
    command(
      "A step down",
      "Alt+Shift+ArrowDown",
      { action: "steps", amount: -1 },
      "M12 5v14M6 13l6 6 6-6",
    ),
    accidental("Flat", "-", -1, "M9 3v18c4-2.5 7-5 6.5-7.5S11 11 9 14"),
    accidental("Natural", "=", 0, "M9 3v14l6-2M15 21V7L9 9"),
    accidental("Sharp", "+", 1, "M9.5 4v17M14.5 3v17M6.5 10l11-3M6.5 17l11-3"),
  ],
  Length: [
    length("32nd", -3, STEM + THREE_FLAGS, HEAD),
    length("16th", -2, STEM + FLAGS[2], HEAD),
    length("Eighth", -1, STEM + FLAGS[1], HEAD),
    length("Quarter", 0, STEM, HEAD),
    length("Half", 1, STEM + HEAD),
    length("Whole", 2, "M17 14a5 3.2 0 1 1-10 0 5 3.2 0 1 1 10 0z"),
    {
      ...command(
        "Dot",
        ".",
        { action: "dots", amount: 1 },
        STEM,
        `${HEAD}M19.5 18a1.5 1.5 0 1 1-3 0 1.5 1.5 0 1 1 3 0`,
      ),
      isOn: (note) => note.dots > 0,
    },
    {
      ...command(
        "Tie",
        "t",
        { action: "tie" },
        "M5 14c4 5 10 5 14 0",
        "M7.5 9a2.5 2 0 1 1-5 0 2.5 2 0 1 1 5 0M21.5 9a2.5 2 0 1 1-5 0 2.5 2 0 1 1 5 0",
      ),
      isOn: (note) => note.tie,
    },
    {
      ...command(
        "Triplet",
        "Ctrl+3",
        { action: "tuplet", amount: 3 },
        "M2 16v-4h4M22 16v-4h-4M9.5 7h5l-3 4c4.5-.5 4.5 7-2 5.5",
      ),
      isOn: (note) => note.tuplet === 3,
    },
    {
      ...command("Grace note", "/", { action: "grace" }, `${STEM}${FLAGS[1]}M9 13l11-7`, HEAD),
      isOn: (note) => note.grace,
    },
    {
      ...command("Rest", "0", { action: "rest" }, REST.replace("M8", "M10")),
      isOn: (note) => note.midi === null,
    },
  ],
  "Add or delete": [
    command(
      "Add a note after",
      "r",
      { action: "insert", amount: 1 },
      `${STEM}M16.5 9h6M19.5 6v6`,
      HEAD,
    ),
    command(
      "Add a rest after",
      "i",
      { action: "insert", amount: 1, text: "rest" },
      `${REST}M16.5 9h6M19.5 6v6`,
    ),
    command(
      "Add a head to the chord",
      "h",
      { action: "stack" },
      "M13 17V5M16.5 9h6M19.5 6v6",
      `${HEAD}M12.8 10.1a3.6 2.5-25 1 1-6.6 3 3.6 2.5-25 1 1 6.6-3z`,
    ),
    command(
      "Add or take away the barline before",
      "|",
      { action: "barline" },
      "M12 4v16M4 7h16M4 12h16M4 17h16",
    ),
    command("Delete", "Delete", { action: "remove" }, "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13"),
  ],
};

/** @type {Record<string, Edit>} */
export const EDIT_KEYS = {
  ArrowUp: { action: "semitones", amount: 1 },
  ArrowDown: { action: "semitones", amount: -1 },
  "Ctrl+ArrowUp": { action: "octaves", amount: 1 },
  "Ctrl+ArrowDown": { action: "octaves", amount: -1 },
  1: { action: "length", amount: -4 },
  8: { action: "length", amount: 3 },
  q: { action: "double", amount: -1 },
  w: { action: "double", amount: 1 },
  ":": { action: "dots", amount: 2 },
  x: { action: "accidental", amount: 2 },
  _: { action: "accidental", amount: -2 },
  "Shift+r": { action: "insert", amount: -1 },
  "Shift+i": { action: "insert", amount: -1, text: "rest" },
  "Shift+s": { action: "mark", text: "staccato" },
  "Shift+v": { action: "mark", text: "accent" },
  Backspace: { action: "remove" },
  "Ctrl+Delete": { action: "remove" },
};
for (const { key, edit } of Object.values(ON_TOOLBAR).flat()) EDIT_KEYS[key] = edit;
for (const text of "ABCDEFG") {
  EDIT_KEYS[text.toLowerCase()] = { action: "letter", text };
  EDIT_KEYS[`Shift+${text.toLowerCase()}`] = { action: "stack", text };
}
for (const amount of [2, 4, 5, 6, 7, 9]) EDIT_KEYS[`Ctrl+${amount}`] = { action: "tuplet", amount };
for (const amount of [1, 2, 3, 4]) EDIT_KEYS[`Ctrl+Alt+${amount}`] = { action: "voice", amount };

export const HELP = [
  ["Left, Right", "The previous or next note; with Ctrl, bar"],
  ["Alt+Up, Alt+Down", "The note above or below"],
  ["A … G", "Set the pitch; with Shift, add it to the chord"],
  ["Up, Down", "By a semitone; with Alt+Shift, a step; with Ctrl, an octave"],
  ["+  -  =  X  _", "Sharp, flat, natural, double sharp, double flat"],
  ["1 … 8", "Length: 4 is an eighth, 5 a quarter, 6 a half"],
  ["Q, W", "Half or twice as long"],
  [".  :", "One dot, two dots"],
  ["T", "Tie"],
  ["S", "Begin a slur, and end it"],
  ["Shift+S, Shift+V", "Staccato, accent"],
  ["/", "Grace note"],
  ["Ctrl+2 … 9", "A tuplet from here, or none"],
  ["Ctrl+Alt+1 … 4", "Voice"],
  ["0", "Make it a rest"],
  ["R, I", "Add a note or a rest after it; with Shift, before"],
  ["H", "Add a head a third above"],
  ["Delete", "Delete it"],
  ["|", "Add or take away the barline before it"],
  ["Ctrl+L, Ctrl+K, Ctrl+E", "Syllable, chord symbol, direction"],
  ["Space", "Play from this bar, or stop"],
];
