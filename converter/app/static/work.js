// The screen on which a result is checked and corrected. Each kind has an editor that fills it.

/** @import { Actions } from "../viewers/common/keys.js" */
/** @import { Job } from "./api.js" */
/** @import { Frame } from "./main.js" */
/** @import { Choice } from "./queue.js" */
/** @import { Correction } from "./result.js" */
import { make } from "../viewers/common/dom.js";
import { actOn } from "../viewers/common/keys.js";
import { noticeOf } from "../viewers/common/notices.js";
import { toggleDark } from "../viewers/common/theme.js";
import { call, Refusal } from "./api.js";
import { attempt, dialog, during, iconButton, menu, menuItem, say } from "./controls.js";
import { Queue } from "./queue.js";
import { Result } from "./result.js";
import { downloads } from "./saving.js";
import { nameField } from "./title.js";

/**
 * @typedef {object} Host
 * @property {(corrections: Correction[]) => Promise<boolean>} correct takes one step, if it can
 * @property {(question: Correction) => Promise<any>} ask
 * @property {(words: string) => void} say
 */

/**
 * @typedef {object} Editor
 * @property {(view: any) => void} update
 * @property {(item: any) => void} showDoubt
 * @property {(item: any) => Choice[]} [choicesFor] beyond those that the server gave
 * @property {(item: any, isLong: boolean) => HTMLElement | null} [pictureOf] to stand in the queue's card
 * @property {(event: KeyboardEvent) => boolean} keydown says whether the key was its own
 * @property {boolean} [leavesDigits] for the queue's choices
 * @property {string[][]} help keys, and what they do
 * @property {() => void} destroy
 */

const SIZE_TOOL = "“Size” tool";
const HELP = [
  ["N, P", "Next and previous place to check"],
  ["Enter", "Accept it"],
  ["Shift+Enter", "Accept all like it"],
  ["Alt+1 … 9", "Take another reading"],
  ["F2", "Type the right value"],
  ["Ctrl+Z, Ctrl+Y", "Undo and redo"],
  ["Ctrl+S", "Download"],
];

/** @type {(frame: Frame, job: Job, index: number) => Promise<void>} */
export async function showWork({ bar, body, signal }, job, index) {
  if (!job.results[index]) return location.replace(`#${job.id}`);
  const result = new Result(`jobs/${job.id}/results/${index}`, signal);
  bar.append(nameField(job), ...sheetPicker(job, index));
  body.className = "centred";
  body.append(make("progress", { ariaLabel: "Opening" }));
  const isMusic = job.results[index].kind === "music";
  const loading = isMusic ? import("./score/editor.js") : import("./drawing/editor.js");
  const [{ mount }] = await Promise.all([loading, result.load()]);
  if (signal.aborted) return;

  const tools = make("div", { className: "tools" });
  const [stage, panel] = [make("div", { className: "stage" }), make("div", { className: "panel" })];
  const side = make("aside", { ariaLabel: "Checking and correcting" }, panel);
  body.className = "work";
  body.replaceChildren(make("div", { className: "table" }, tools, stage), side);
  const host = hostFor(result);
  /** @type {Editor} */
  const editor = mount({ stage, tools, panel }, result.view, host);
  const saving = downloads(job, index, result);
  const queue = new Queue(editor, host, saving.button);
  const warnings = [result.state.warning, ...job.messages.map(({ text }) => text)].filter(Boolean);
  const lasting = noticeOf(warnings.filter((text) => !text.includes(SIZE_TOOL)));
  const untilResized = noticeOf(warnings.filter((text) => text.includes(SIZE_TOOL)));
  const notices = make("div", { className: "notices" });
  side.prepend(queue.element, notices);

  const [undo, redo] = [-1, 1].map((move) => () => attempt(() => result.take({ move })));
  const history = [
    iconButton("undo", "Undo", undo, "Ctrl+Z"),
    iconButton("redo", "Redo", redo, "Ctrl+Y"),
  ];
  const help = () => showHelp([...HELP, ...editor.help]);
  bar.append(make("div", { className: "joined" }, ...history), saving.element, moreMenu(job, help));

  let done = result.state.done;
  const follow = () => {
    queue.update(result.view.queue, result.state.done < done);
    done = result.state.done;
    notices.replaceChildren(lasting, result.view.isResized ? "" : untilResized);
    history[0].disabled = !done;
    history[1].disabled = !result.state.undone;
    body.dataset.revision = `${result.state.revision}`;
  };
  result.addEventListener("change", () => editor.update(result.view), { signal });
  result.addEventListener("change", follow, { signal });
  follow();

  /** @type {Actions} */
  const keys = {
    "Ctrl+z": undo,
    "Ctrl+y": redo,
    "Ctrl+Shift+z": redo,
    "Ctrl+s": () => attempt(saving.save),
    "?": help,
  };
  /** @param {KeyboardEvent} event */
  const keydown = (event) => {
    if (document.querySelector(":popover-open")) return;
    if (!pickedChoice(event, queue, editor) && !actOn(event, { ...keys, ...queue.keys })) {
      if (editor.keydown(event)) event.preventDefault();
    }
  };
  addEventListener("keydown", keydown, { signal });
  signal.addEventListener("abort", () => editor.destroy());
}

/** @type {(result: Result) => Host} */
const hostFor = (result) => ({
  say,
  ask: (question) => during("Working on it…", result.ask(question)),
  async correct(corrections) {
    try {
      await during("Working on it…", result.take({ corrections }));
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      say(error.message, true);
      return false;
    }
  },
});

/**
 * By the key's place, since Alt changes what a digit types on a Mac.
 * @type {(event: KeyboardEvent, queue: Queue, editor: Editor) => boolean}
 */
function pickedChoice(event, queue, { leavesDigits }) {
  const digit = event.code.match(/^(?:Digit|Numpad)([1-9])$/)?.[1];
  const isTyping = event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey;
  const isPlain = leavesDigits && event.key === digit;
  if (!digit || isTyping || !(event.altKey || isPlain) || !queue.choose(+digit - 1)) return false;
  event.preventDefault();
  return true;
}

/** @type {(job: Job, index: number) => HTMLElement[]} */
function sheetPicker({ id, results }, index) {
  if (results.length < 2) return [];
  const options = results.map((_, n) => new Option(`Sheet ${n + 1} of ${results.length}`));
  const picker = make("select", { ariaLabel: "Sheet", title: results[index].name }, ...options);
  picker.selectedIndex = index;
  picker.onchange = () => location.assign(`#${id}/${picker.selectedIndex + 1}`);
  return [picker];
}

/** @type {(job: Job, help: () => unknown) => HTMLElement} */
function moreMenu(job, help) {
  const opener = iconButton("more", "More", () => {});
  const again = async () =>
    location.assign(`#${(await call("POST", "jobs", { copy: job.id })).id}`);
  const items = () => [
    menuItem("Keys", "what each one does", help),
    menuItem("Convert again", "with other pages or choices, as a new job", again),
    menuItem("Light or dark", "", toggleDark),
  ];
  return make("div", {}, opener, menu(opener, items));
}

/** @param {string[][]} rows */
function showHelp(rows) {
  const pairs = rows.flatMap(([keys, words]) => [make("dt", {}, keys), make("dd", {}, words)]);
  return dialog("Keys", [make("dl", { className: "help", tabIndex: 0 }, ...pairs)]);
}
