// Plays the notes as they were read, straight through, so that each bar is heard once.

/** @import { Bar } from "./data.js" */
/** @import { ScoreViewer } from "./viewer.js" */

const LOOK_AHEAD_S = 1.2; // a hidden tab's timers run only once a second
const GRACE_QUARTERS = 0.12;
const OVERTONES = [0, 1, 0.42, 0.22, 0.1, 0.06, 0.03];
const LOUDNESS = 0.16;
const BEAT_S = 0.12;

/** @typedef {{part: number, midi: number, isBeat: boolean, start: number, stop: number}} Sound */

/** @type {WeakMap<BaseAudioContext, PeriodicWave>} */
const timbres = new WeakMap();

export class Player {
  #viewer;
  #changed;
  /** @type {AudioContext | undefined} */
  #audio;
  /** @type {(() => void) | null} while it plays */
  #silence = null;

  /**
   * @param {ScoreViewer} viewer whose cursor follows
   * @param {(bar: number | null) => void} changed is told each bar as it starts, and null at the end
   */
  constructor(viewer, changed) {
    this.#viewer = viewer;
    this.#changed = changed;
  }

  get playing() {
    return this.#silence !== null;
  }

  /**
   * @param {number} firstBar
   * @param {number} quartersAMinute
   * @param {number | null} part null for all
   */
  play(firstBar, quartersAMinute, part = null) {
    this.stop();
    const { bars } = this.#viewer.data;
    const starts = [0];
    for (const { length } of bars) starts.push(starts[starts.length - 1] + length);
    const [from, quarter] = [starts[firstBar], 60 / quartersAMinute];
    const waiting = soundsOf(bars, starts)
      .filter((sound) => sound.stop > from && (part ?? sound.part) === sound.part)
      .reverse();
    this.#audio ??= new AudioContext();
    const audio = this.#audio;
    audio.resume();
    const output = new DynamicsCompressorNode(audio);
    output.connect(audio.destination);
    const startedAt = audio.currentTime + 0.1;
    const clock = (/** @type {number} */ time) => startedAt + Math.max(time - from, 0) * quarter;
    const schedule = () => {
      for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
        if (clock(next.start) > audio.currentTime + LOOK_AHEAD_S) return;
        if (next.isBeat) beat(output, next.midi, clock(next.start));
        else strike(output, next.midi, clock(next.start), clock(next.stop));
        waiting.pop();
      }
      if (audio.currentTime < clock(starts[bars.length]) + 0.3) return;
      this.stop();
      this.#changed(null);
    };
    let [frame, sounding] = [0, -1];
    const follow = () => {
      frame = requestAnimationFrame(follow);
      const time = from + Math.max(audio.currentTime - startedAt, 0) / quarter;
      const bar = Math.min(
        starts.findLastIndex((start) => start <= time),
        bars.length - 1,
      );
      if (bar !== sounding) this.#changed(bar);
      sounding = bar;
      this.#show(bar, Math.min(time - starts[bar], bars[bar].length));
    };
    const timer = setInterval(schedule, 100);
    this.#silence = () => {
      clearInterval(timer);
      cancelAnimationFrame(frame);
      output.disconnect();
    };
    schedule();
    follow();
  }

  stop() {
    this.#silence?.();
    this.#silence = null;
    this.#viewer.moveCursor(-1);
    this.#viewer.light([]);
  }

  /** @type {(bar: number, onset: number) => void} */
  #show(bar, onset) {
    const { notes } = this.#viewer.data.bars[bar];
    const sounding = notes.filter(
      (note) => note.onset <= onset && onset < note.onset + note.length,
    );
    this.#viewer.moveCursor(bar, onset);
    this.#viewer.light(sounding.map((note) => ({ bar, note })));
  }
}

/**
 * Tied notes become one sound, and grace notes are struck just before their beat.
 * @type {(bars: Bar[], starts: number[]) => Sound[]}
 */
function soundsOf(bars, starts) {
  /** @type {Sound[]} */
  const sounds = [];
  /** @type {Map<string, Sound>} */
  const ringing = new Map();
  for (const [bar, { notes }] of bars.entries()) {
    for (const note of notes.toSorted((a, b) => a.onset - b.onset)) {
      const { part, midi, onset, length, tied } = note;
      if (midi === null || note.sound === "none") continue;
      const [start, held] = [starts[bar] + onset, ringing.get(`${part} ${midi}`)];
      if (tied && held && Math.abs(held.stop - start) < 1e-6) {
        held.stop += length;
      } else {
        const sound = {
          part,
          midi,
          isBeat: note.sound === "beat",
          start: start - (length ? 0 : GRACE_QUARTERS),
          stop: start + length,
        };
        sounds.push(sound);
        ringing.set(`${part} ${midi}`, sound);
      }
    }
  }
  return sounds.sort((a, b) => a.start - b.start);
}

/** @type {(output: AudioNode, midi: number, start: number, stop: number) => void} */
function strike(output, midi, start, stop) {
  const { context } = output;
  const periodicWave = timbres.get(context) ?? new PeriodicWave(context, { imag: OVERTONES });
  timbres.set(context, periodicWave);
  const frequency = 440 * 2 ** ((midi - 69) / 12);
  const string = new OscillatorNode(context, { frequency, periodicWave });
  const damper = new GainNode(context, { gain: 0 });
  damper.gain.setTargetAtTime(LOUDNESS, start, 0.003);
  damper.gain.setTargetAtTime(LOUDNESS / 5, start + 0.015, 0.45);
  damper.gain.setTargetAtTime(0, Math.max(stop - 0.02, start + 0.03), 0.03);
  string.connect(damper).connect(output);
  string.start(start);
  string.stop(stop + 0.25);
}

/**
 * A thud that falls in pitch, and is the higher the higher its drum is printed.
 * @type {(output: AudioNode, midi: number, start: number) => void}
 */
function beat(output, midi, start) {
  const frequency = 110 * 2 ** ((midi - 65) / 5);
  const skin = new OscillatorNode(output.context, { frequency, type: "triangle" });
  const damper = new GainNode(output.context, { gain: 3 * LOUDNESS });
  skin.frequency.setTargetAtTime(frequency / 3, start, BEAT_S / 3);
  damper.gain.setTargetAtTime(0, start, BEAT_S / 5);
  skin.connect(damper).connect(output);
  skin.start(start);
  skin.stop(start + BEAT_S);
}
