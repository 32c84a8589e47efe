// A job while it is converted.

/** @import { Job } from "./api.js" */
/** @import { Frame } from "./main.js" */
import { make } from "../viewers/common/dom.js";
import { call, Refusal } from "./api.js";
import { button } from "./controls.js";
import { pagePicture } from "./pages.js";
import { nameField } from "./title.js";

const POLL_MS = 250;
const COMPILING = "This takes about half a minute, and happens only once.";
const MAY_LEAVE = "You can leave this page. The work goes on.";

/** @type {(frame: Frame, job: Job) => Promise<void>} */
export async function showProgress({ bar, body, signal, refresh }, job) {
  const [stage, remark] = [make("h2", { ariaLive: "polite" }), make("p", { className: "quiet" })];
  const [meter, picture] = [make("progress", { ariaLabel: "Progress" }), make("div")];
  const cancel = button("Cancel", () => call("DELETE", `jobs/${job.id}/conversion`));
  const pages = job.pages.filter((page) => !page.left_out);
  bar.append(nameField(job));
  body.className = "centred";
  body.append(make("div", { className: "card progress" }, picture, stage, meter, remark, cancel));
  let [now, pictured] = [job, -1];
  while (now.state === "converting" && !signal.aborted) {
    const { done = 0, total = 0, compiled = null } = now.status ?? {};
    if (stage.textContent !== stageOf(now)) stage.textContent = stageOf(now);
    remark.textContent = compiled === null ? MAY_LEAVE : COMPILING;
    const share = compiled ?? (total > 1 ? done / total : null);
    if (share === null) meter.removeAttribute("value");
    else meter.value = share;
    if (done !== pictured && pages[done]) {
      picture.replaceChildren(pagePicture(job, pages[done]).element);
      pictured = done;
    }
    try {
      now = await call("GET", `jobs/${job.id}`);
    } catch (error) {
      if (!(error instanceof Refusal) || error.status) throw error;
      remark.textContent = error.message;
    }
    if (now.state === "converting") await new Promise((wake) => setTimeout(wake, POLL_MS));
  }
  if (!signal.aborted) await refresh();
}

/** @param {Job} job */
function stageOf({ status }) {
  if (status && status.compiled !== null) return "Getting ready for this computer";
  if (!status || status.waiting) return "Waiting for its turn";
  if (!status.total) return "Looking at the scan";
  if (status.done === status.total) return "Putting the result together";
  return status.total > 1
    ? `Reading page ${status.done + 1} of ${status.total}`
    : "Reading the page";
}
