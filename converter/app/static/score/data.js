// What score_view.py adds to the viewer's data.

/** @import { Bar, Note, ScoreData } from "../../viewers/music/data.js" */

/** @typedef {{id: number, kind: "lyric" | "harmony" | "direction" | "figures", text: string, verse?: number}} Words */

/**
 * @typedef {object} Details
 * @property {number} id
 * @property {number} chord
 * @property {number} slot its staff, among all of the score's
 * @property {number} voice
 * @property {number} power of two: its written length in quarters
 * @property {number} dots
 * @property {number} tuplet how many share it, or 1
 * @property {boolean} grace
 * @property {number | null} accidental
 * @property {number | null} fret
 * @property {string[]} marks their kinds, and "slur" if one ends here
 * @property {boolean} tie
 * @property {string} clef
 * @property {number} fifths
 * @property {Words[]} words
 */

/** @typedef {Note & Details} EditedNote */
/** @typedef {Omit<Bar, "notes"> & {id: number, metre: string, printed: number[], notes: EditedNote[]}} EditedBar */
/** @typedef {{bar: number, note: EditedNote}} Selected */
/** @typedef {{bar: number, slot: number, subject: number, boxes: number[][]}} Doubt */

/**
 * @typedef {object} Additions
 * @property {EditedBar[]} bars
 * @property {{title: string, composer: string}} heading
 * @property {string[]} names of the parts, which may be empty
 * @property {[part: number, staff: number][]} staves by slot
 * @property {[label: string, clef: object][]} clefs
 * @property {[label: string, fifths: number][]} keys
 */

/** @typedef {Omit<ScoreData, "bars"> & Additions} View */

export {};
