// Shows the screen that the address names: "#" is the start, "#JOB" a job, "#JOB/2" its second sheet.

/** @import { Job } from "./api.js" */
import { byId, make } from "../viewers/common/dom.js";
import { followTheme } from "../viewers/common/theme.js";
import { call, Refusal } from "./api.js";
import { button } from "./controls.js";
import { showDraft } from "./draft.js";
import { showHome } from "./home.js";
import { takeFiles } from "./intake.js";
import { showProgress } from "./progress.js";
import { showWork } from "./work.js";

/**
 * What a screen is given.
 * @typedef {object} Frame
 * @property {HTMLElement} bar in the header
 * @property {HTMLElement} body
 * @property {AbortSignal} signal aborted when another screen takes its place
 * @property {() => Promise<void>} refresh shows the job as it now stands
 */

let leaving = new AbortController();
/** @type {Job | null} */
let shownJob = null;

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [id, sheet = "1"] = location.hash.slice(1).split("/");
  const [bar, body] = [make("div", { className: "bar" }), make("div")];
  /** @type {Frame} */
  const frame = { bar, body, signal, refresh: route };
  const mount = () => {
    byId("bar").replaceChildren(bar);
    byId("screen").replaceChildren(body);
    byId("home").blur(); // or Enter would lead back to it
    document.body.toggleAttribute("data-ready", true);
  };
  try {
    /** @type {Job | null} */
    const job = id ? await call("GET", `jobs/${encodeURIComponent(id)}`) : null;
    if (signal.aborted) return;
    shownJob = job;
    document.title = job?.name ? `${job.name} · unscan` : "unscan";
    mount();
    if (!job) await showHome(frame);
    else if (job.state === "draft") showDraft(frame, job);
    else if (job.state === "converting") await showProgress(frame, job);
    else await showWork(frame, job, Number(sheet) - 1);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (signal.aborted) return;
    showFault(frame, error);
    mount();
  }
}

/** @type {(frame: Frame, refusal: Refusal) => void} */
function showFault({ bar, body }, { message, status }) {
  const way = status
    ? button("All jobs", () => location.assign("#"), { className: "primary" })
    : button("Try again", route, { className: "primary" });
  bar.replaceChildren();
  body.className = "centred";
  const title = make("h1", {}, "This cannot be opened");
  body.replaceChildren(make("div", { className: "card" }, title, make("p", {}, message), way));
}

followTheme();
takeFiles(() => (shownJob?.state === "draft" ? shownJob.id : null));
addEventListener("hashchange", route);
await route();
