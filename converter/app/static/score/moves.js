// From one selected note to another.

/** @import { Doubt, EditedNote, Selected, View } from "./data.js" */
import { least } from "../../viewers/common/dom.js";

const OTHER_STAFF = 1000; // further than any two moments of a bar are apart

/** @type {(view: View, id: number) => Selected | undefined} */
export function withId({ bars }, id) {
  for (const [bar, { notes }] of bars.entries()) {
    const note = notes.find((each) => each.id === id);
    if (note) return { bar, note };
  }
}

/**
 * The note of a bar that is most like another in its staff, its moment and its pitch.
 * @param {View} view
 * @param {number} bar
 * @param {Pick<EditedNote, "slot" | "onset"> & Partial<EditedNote>} like
 * @returns {Selected | undefined}
 */
export function nearest({ bars }, bar, like) {
  const note = least(
    bars[bar]?.notes ?? [],
    (each) =>
      OTHER_STAFF * Math.abs(each.slot - like.slot) +
      Math.abs(each.onset - like.onset) +
      (each.voice === like.voice ? 0 : 0.01) +
      Math.abs((each.midi ?? 0) - (like.midi ?? 0)) / 1e5,
  );
  return note && { bar, note };
}

/** @type {(view: View, doubt: Doubt) => Selected | undefined} */
export function inDoubt(view, { bar, slot, subject, boxes: [box] }) {
  const { notes } = view.bars[bar];
  const note = notes.findLast(({ id, chord, words }) =>
    [id, chord, ...words.map((each) => each.id)].includes(subject),
  );
  const own = box ? notes.filter((each) => each.slot === slot) : [];
  const found = note ?? least(own, (each) => Math.abs((each.box?.[0] ?? NaN) - box[0]));
  return found ? { bar, note: found } : nearest(view, bar, { slot, onset: 0, voice: 1 });
}

/**
 * The next chord of its voice, or the one before. In the next bar, any voice of its staff will do.
 * @type {(view: View, from: Selected, way: number) => Selected | undefined}
 */
export function along(view, { bar, note }, way) {
  const voice = view.bars[bar].notes.filter(
    (it) => it.slot === note.slot && it.voice === note.voice,
  );
  const chords = [...new Set(voice.map(({ chord }) => chord))];
  const chord = chords[chords.indexOf(note.chord) + way];
  const next = voice.findLast((each) => each.chord === chord);
  if (next) return { bar, note: next };
  return nearest(view, bar + way, {
    ...note,
    onset: way > 0 ? -1 : (view.bars[bar - 1]?.length ?? 0),
  });
}

/**
 * The next head up or down, through the chord, the other voices and then the other staves.
 * @type {(view: View, from: Selected, way: number) => Selected | undefined}
 */
export function across(view, { bar, note }, way) {
  const sounding = view.bars[bar].notes.filter(
    (it) =>
      it.chord === note.chord || (it.onset <= note.onset && note.onset < it.onset + it.length),
  );
  sounding.sort((a, b) => a.slot - b.slot || a.voice - b.voice || (b.midi ?? 0) - (a.midi ?? 0));
  const next = sounding[sounding.indexOf(note) + way];
  return next && { bar, note: next };
}
