// The first screen: where scans are dropped, the samples, and earlier jobs.

/** @import { Job } from "./api.js" */
/** @import { Frame } from "./main.js" */
import { counted, make } from "../viewers/common/dom.js";
import { toggleDark } from "../viewers/common/theme.js";
import { call } from "./api.js";
import { button, dialog, icon, iconButton } from "./controls.js";
import { pickFiles } from "./intake.js";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {Frame} frame */
export async function showHome({ bar, body, refresh }) {
  /** @type {{jobs: Job[], samples: {file: string, title: string}[]}} */
  const { jobs, samples } = await call("GET", "jobs");
  bar.append(
    make("span", { className: "grow" }),
    iconButton("dark", "Light or dark", toggleDark),
    button("Quit", quit),
  );
  async function quit() {
    await call("DELETE", "server");
    const farewell = [
      make("h1", {}, "unscan has stopped"),
      make("p", {}, "Your work is saved. You can close this tab."),
    ];
    bar.replaceChildren();
    body.className = "centred";
    body.replaceChildren(make("div", { className: "card" }, ...farewell));
  }

  const rows = jobs.map((job) => jobRow(job, refresh));
  body.className = "home";
  body.append(
    make(
      "section",
      { className: "welcome" },
      make("h1", {}, "From paper back to an editable file"),
      make("p", {}, "Drawings become DXF and SVG. Sheet music becomes MusicXML and MIDI."),
    ),
    make(
      "section",
      { className: "drop" },
      icon("upload"),
      make("h2", {}, "Drop or paste your scans here"),
      button("Choose files", pickFiles, { className: "primary large" }),
      make(
        "p",
        { className: "quiet" },
        "PDF, TIFF, PNG, JPEG or HEIC, or a saved .json with its scan",
      ),
      make("p", { className: "quiet" }, "Nothing leaves this computer."),
    ),
  );
  if (rows.length)
    body.append(section("Your jobs", make("ul", { className: "jobs card" }, ...rows)));
  body.append(
    section("Try a sample", make("div", { className: "samples" }, ...samples.map(sample))),
  );
}

/** @type {(title: string, content: HTMLElement) => HTMLElement} */
const section = (title, content) => make("section", {}, make("h2", {}, title), content);

/** @param {{file: string, title: string}} which */
function sample({ file, title }) {
  const card = button(title, async () => {
    location.assign(`#${(await call("POST", "jobs", { sample: file })).id}`);
  });
  card.prepend(make("img", { src: `api/samples/${file}`, alt: "", className: "scan" }));
  return card;
}

/** @type {(job: Job, refresh: () => unknown) => HTMLElement} */
function jobRow(job, refresh) {
  const name = job.fault ? "A job that cannot be opened" : job.name || "Empty job";
  const remove = async () => {
    const loss = make("p", {}, "Its corrections go with it. Your own files are not touched.");
    if (!(await dialog(`Delete ${name}?`, [loss], "Delete"))) return;
    await call("DELETE", `jobs/${job.id}`);
    refresh();
  };
  const words = make(
    "span",
    {},
    make("strong", {}, name),
    make("span", { className: "quiet" }, job.fault ?? factsOf(job)),
  );
  const link = make("a", { href: `#${job.id}` }, icon(job.results?.[0]?.kind ?? "page"), words);
  return make("li", {}, link, iconButton("bin", `Delete ${name}`, remove));
}

/** @param {Job} job */
function factsOf({ state, pages, changed }) {
  const stage = { draft: "Not converted yet", converting: "Converting", done: "" }[state];
  const kept = pages.filter((page) => !page.left_out).length;
  const facts = [stage, kept && counted(kept, "page"), WHEN.format(1000 * changed)];
  return facts.filter(Boolean).join(" · ");
}
