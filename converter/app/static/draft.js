// A job before it is converted: its pages, and the few choices about reading them.

/** @import { Job, Settings } from "./api.js" */
/** @import { Frame } from "./main.js" */
import { make } from "../viewers/common/dom.js";
import { call, inTurn, Refusal } from "./api.js";
import { attempt, field } from "./controls.js";
import { unlock } from "./intake.js";
import { pageGrid } from "./pages.js";
import { nameField } from "./title.js";

const CONTENTS = {
  any: ["Let unscan tell", "A drawing or sheet music"],
  drawing: ["Drawing", "Lines, arcs, text and dimensions"],
  circuit: ["Circuit", "Also its parts and nets"],
  outline: ["Outlines for cutting", "Closed paths round all ink"],
  music: ["Music", "All the pages make one score"],
};

/** @type {(frame: Frame, job: Job) => void} */
export function showDraft({ bar, body, refresh }, job) {
  const saving = inTurn();
  /** @param {object} change */
  const save = (change) => saving(() => call("PATCH", `jobs/${job.id}`, change));
  const saved = job.files.find((name) => /\.(json|gks)$/i.test(name));
  const start = make("button", { className: "primary large" }, saved ? "Open" : "Convert");
  const faults = make("div", { className: "notice fault", role: "alert" });
  /** @param {string[]} lines */
  const showFaults = (lines) => {
    faults.replaceChildren(...lines.map((line) => make("p", {}, line)));
    faults.hidden = !lines.length;
  };
  const reasons = job.messages.filter((each) => each.is_fault).map((each) => each.text);
  const choices = saved
    ? [savedNote(saved, job.pages.length > 0)]
    : settingsFields(job.settings, () => attempt(() => save({ settings: job.settings })));
  const form = make(
    "form",
    { className: "settings" },
    make("div", { className: "choices" }, ...choices),
    make("div", { className: "go" }, faults, start),
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      const locked = reasons.find((reason) => reason.includes("“Password”"));
      if (locked && !(await unlock(job.id, locked))) return;
      await save({ settings: job.settings });
      await call("POST", `jobs/${job.id}/conversion`);
      await refresh();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      showFaults([error.message]);
    }
  };
  showFaults(reasons);
  bar.append(nameField(job));
  body.className = "draft";
  body.append(
    pageGrid(job, () => attempt(() => save({ pages: job.pages }))),
    form,
  );
  start.focus({ preventScroll: true });
}

/** @type {(name: string, hasScan: boolean) => HTMLElement} */
function savedNote(name, hasScan) {
  const rest = hasScan
    ? "It will be shown over its scan."
    : "Add its scan to see the two together.";
  return make("p", {}, make("strong", {}, name), ` is a saved result. ${rest}`);
}

/**
 * @param {Settings} settings which are changed in place
 * @param {() => unknown} changed
 */
function settingsFields(settings, changed) {
  /** @type {(words: string, name: "dpi" | "scale" | "width" | "paper", hint: string) => HTMLElement} */
  const typed = (words, name, placeholder) => {
    const input = make("input", { type: "text", value: settings[name], placeholder });
    input.oninput = () => Object.assign(settings, { [name]: input.value });
    input.onchange = changed;
    return field(words, input);
  };
  const units = make("select", {}, new Option("Millimetres", "mm"), new Option("Inches", "in"));
  units.value = settings.units;
  units.onchange = () => set({ units: units.value });
  const text = make("input", { type: "checkbox", checked: settings.text });
  text.onchange = () => set({ text: text.checked });
  const forDrawings = make(
    "div",
    { hidden: settings.content === "music" },
    typed("Scale", "scale", "1:50, or auto"),
    typed("Real width", "width", "instead of a scale"),
    typed("Photo of a sheet", "paper", "A4, letter, 80x60mm"),
    field("Units", units),
  );

  /** @param {Partial<Settings>} change */
  function set(change) {
    Object.assign(settings, change);
    forDrawings.hidden = settings.content === "music";
    changed();
  }

  const kinds = Object.entries(CONTENTS).map(([content, [title, remark]]) => {
    const checked = settings.content === content;
    const radio = make("input", { type: "radio", name: "content", checked });
    radio.onchange = () => set({ content });
    const words = make("span", {}, title, make("span", { className: "quiet" }, remark));
    return make("label", {}, radio, words);
  });
  const { scale, width, paper, dpi } = settings;
  return [
    make("fieldset", {}, make("legend", {}, "What is on these pages?"), ...kinds),
    make(
      "details",
      { open: Boolean(scale || width || paper || dpi || !settings.text) },
      make("summary", {}, "Size and text"),
      forDrawings,
      typed("Resolution", "dpi", "dpi, as the file states"),
      make("label", {}, text, "Read the text"),
    ),
  ];
}
