// The server, and the shapes of what it says. Addresses are relative, so they hold the secret.

/**
 * @typedef {object} JobPage
 * @property {number} file
 * @property {number} number
 * @property {number} turns clockwise quarter turns
 * @property {number[] | null} crop left, top, right and bottom of the turned page, from 0 to 1
 * @property {boolean} left_out
 */

/**
 * @typedef {object} Settings
 * @property {string} content
 * @property {boolean} text
 * @property {string} dpi
 * @property {string} scale
 * @property {string} width
 * @property {string} paper
 * @property {string} units
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {"draft" | "converting" | "done"} state
 * @property {string} name
 * @property {string[]} files
 * @property {JobPage[]} pages
 * @property {Settings} settings
 * @property {{text: string, is_fault: boolean}[]} messages
 * @property {{name: string, kind: "drawing" | "music", pages: JobPage[]}[]} results
 * @property {{waiting: boolean, compiled: number | null, done: number, total: number} | null} status
 * @property {number} changed seconds since 1970
 * @property {string} [fault] why it cannot be opened; only its id is then known
 */

export const UNREACHABLE = "unscan is not running. Start it again: all earlier work is saved.";

export class Refusal extends Error {
  /** @param {string} message */
  constructor(message, status = 0, locked = false) {
    super(message);
    this.status = status;
    /** Whether a password is wanted. */
    this.locked = locked;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function fetched(path, options) {
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Refusal(UNREACHABLE);
  });
  if (response.ok) return response;
  const { error, locked } = await response.json().catch(() => ({ error: UNREACHABLE }));
  throw new Refusal(error, response.status, locked);
}

/** @type {(method: string, path: string, data?: unknown) => Promise<any>} */
export const call = async (method, path, data) =>
  (await fetched(path, { method, body: JSON.stringify(data) })).json();

/** @type {(job: Job, page: JobPage) => string} */
export const previewOf = (job, { file, number }) => `api/jobs/${job.id}/files/${file}/${number}`;

/** Makes a function that runs tasks one after another, in the order in which it is given them. */
export function inTurn() {
  /** @type {Promise<unknown>} */
  let last = Promise.resolve();
  /** @type {<Value>(task: () => Value | Promise<Value>) => Promise<Value>} */
  return (task) => {
    const run = last.then(task);
    last = run.catch(() => {});
    return run;
  };
}
