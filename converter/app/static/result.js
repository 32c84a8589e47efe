// A result as the server holds it, and the steps that change it.

import { call, inTurn, Refusal } from "./api.js";

const STALE = 409;

/** @typedef {{type: string} & Record<string, unknown>} Correction */
/** @typedef {{suffix: string, name: string, purpose: string}} Offer */
/** @typedef {{value: unknown} | {steps: (number[] | {item: unknown})[]}} Change */

/** Fires "change" when its view has changed. What has not changed in it stays the same object. */
export class Result extends EventTarget {
  /** @type {any} what the editor for its kind draws, and the queue of doubts */
  view = null;
  /** @type {{revision: number, done: number, undone: number, offers: Offer[], warning: string}} */
  state = { revision: -1, done: 0, undone: 0, offers: [], warning: "" };
  #inTurn = inTurn();
  #otherTabs;

  /**
   * @param {string} path
   * @param {AbortSignal} signal
   */
  constructor(path, signal) {
    super();
    this.path = path;
    this.#otherTabs = new BroadcastChannel(path);
    // A server that has gone is reported when it is next needed.
    const catchUp = () => this.load().catch(() => {});
    this.#otherTabs.addEventListener("message", catchUp, { signal });
    addEventListener("focus", catchUp, { signal });
  }

  load() {
    return this.#inTurn(() => this.#load());
  }

  /** @param {{corrections: Correction[]} | {move: number}} step */
  take(step) {
    return this.#inTurn(async () => {
      try {
        const { revision } = this.state;
        const { changes, ...state } = await call("POST", `${this.path}/steps`, {
          revision,
          ...step,
        });
        this.#set(changed(this.view, changes), state);
        this.#otherTabs.postMessage(null);
      } catch (error) {
        if (error instanceof Refusal && error.status === STALE) await this.#load();
        throw error;
      }
    });
  }

  /** Resolves when every step so far has been saved. */
  saved() {
    return this.#inTurn(() => {});
  }

  /** @param {Correction} question */
  async ask(question) {
    await this.saved();
    return (await call("POST", `${this.path}/questions`, question)).answer;
  }

  async #load() {
    const { view, ...state } = await call("GET", `${this.path}?revision=${this.state.revision}`);
    if (view) this.#set(view, state);
  }

  /** @type {(view: unknown, state: Result["state"]) => void} */
  #set(view, state) {
    Object.assign(this, { view, state });
    this.dispatchEvent(new Event("change"));
  }
}

/** @type {(view: any, changes: Record<string, Change>) => unknown} */
function changed(view, changes) {
  const entries = Object.entries(changes).map(([key, change]) => [
    key,
    "value" in change
      ? change.value
      : change.steps.flatMap((step) => ("item" in step ? [step.item] : view[key].slice(...step))),
  ]);
  return { ...view, ...Object.fromEntries(entries) };
}
