// Plays the notes as they were read, straight through, so that each bar is heard once.

const LOOK_AHEAD_S = 1.2; // a hidden tab's timers run only once a second
const GRACE_QUARTERS = 0.12;
const OVERTONES = [0, 1, 0.42, 0.22, 0.1, 0.06, 0.03];
const LOUDNESS = 0.16;

/** Tied notes become one sound, and grace notes are struck just before their beat. */
function soundsOf(notes) {
  const sounds = [];
  const ringing = new Map();
  for (const note of notes.filter(({ midi }) => midi !== null).sort((a, b) => a.start - b.start)) {
    const { part, midi, start, length, tied } = note;
    const held = ringing.get(`${part} ${midi}`);
    if (tied && held && Math.abs(held.stop - start) < 1e-6) {
      held.stop += length;
    } else {
      sounds.push({
        part,
        midi,
        start: length ? start : start - GRACE_QUARTERS,
        stop: start + length,
      });
      ringing.set(`${part} ${midi}`, sounds.at(-1));
    }
  }
  return sounds.sort((a, b) => a.start - b.start);
}

class Player {
  #audio;
  #timbre;
  #run = null; // while it plays

  /** `user.follow(time)` is called each frame, and `user.ended()` after the last bar. */
  constructor(notes, length, user) {
    Object.assign(this, { sounds: soundsOf(notes), length, user });
  }

  get playing() {
    return this.#run !== null;
  }

  get time() {
    const { from, startedAt, quarter } = this.#run;
    return from + Math.max(this.#audio.currentTime - startedAt, 0) / quarter;
  }

  /** `part` is null for all parts. */
  play(from, quartersAMinute, part) {
    this.stop();
    const audio = (this.#audio ??= new AudioContext());
    this.#timbre ??= audio.createPeriodicWave(
      OVERTONES.map(() => 0),
      OVERTONES,
    );
    audio.resume();
    const run = {
      from,
      startedAt: audio.currentTime + 0.1,
      quarter: 60 / quartersAMinute,
      waiting: this.sounds
        .filter((sound) => sound.stop > from && (part ?? sound.part) === sound.part)
        .reverse(),
      output: new DynamicsCompressorNode(audio),
      timer: setInterval(() => this.#schedule(), 100),
    };
    run.output.connect(audio.destination);
    this.#run = run;
    this.#schedule();
    const frame = () => {
      if (this.#run !== run) return;
      this.user.follow(Math.min(this.time, this.length));
      requestAnimationFrame(frame);
    };
    frame();
  }

  stop() {
    clearInterval(this.#run?.timer);
    this.#run?.output.disconnect();
    this.#run = null;
  }

  #schedule() {
    const { from, startedAt, quarter, waiting } = this.#run;
    const clock = (time) => startedAt + Math.max(time - from, 0) * quarter;
    while (waiting.length && clock(waiting.at(-1).start) < this.#audio.currentTime + LOOK_AHEAD_S) {
      const { midi, start, stop } = waiting.pop();
      this.#strike(midi, clock(start), clock(stop));
    }
    if (this.time > this.length + 0.3 / quarter) {
      this.stop();
      this.user.ended();
    }
  }

  #strike(midi, start, stop) {
    const frequency = 440 * 2 ** ((midi - 69) / 12);
    const string = new OscillatorNode(this.#audio, { frequency, periodicWave: this.#timbre });
    const damper = new GainNode(this.#audio, { gain: 0 });
    damper.gain.setTargetAtTime(LOUDNESS, start, 0.003);
    damper.gain.setTargetAtTime(LOUDNESS / 5, start + 0.015, 0.45);
    damper.gain.setTargetAtTime(0, Math.max(stop - 0.02, start + 0.03), 0.03);
    string.connect(damper).connect(this.#run.output);
    string.start(start);
    string.stop(stop + 0.25);
  }
}
