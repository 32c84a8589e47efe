// Files that are dropped, pasted or picked go into the draft that is open, or into a new one.

import { byId, make } from "../viewers/common/dom.js";
import { call, fetched, Refusal } from "./api.js";
import { attempt, dialog, during, field, say } from "./controls.js";

const byName = new Intl.Collator(undefined, { numeric: true }).compare;

/** @type {() => string | null} */
let openDraft = () => null;

/** @param {() => string | null} draftNow gives the id of the draft that is shown */
export function takeFiles(draftNow) {
  openDraft = draftNow;
  const veil = byId("dropping");
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    veil.hidden = false;
  });
  veil.ondragleave = () => veil.toggleAttribute("hidden", true);
  addEventListener("drop", (event) => {
    veil.hidden = true;
    take(event, event.dataTransfer?.files);
  });
  addEventListener("paste", (event) => take(event, event.clipboardData?.files));
}

export function pickFiles() {
  const input = make("input", { type: "file", multiple: true });
  input.onchange = (event) => take(event, input.files);
  input.click();
}

/**
 * Asks for a job's password and hands it to the server. Resolves to whether one was given.
 * @param {string} id
 * @param {string} reason
 */
export async function unlock(id, reason) {
  const input = make("input", { type: "password", autocomplete: "off" });
  const content = [make("p", {}, reason), field("Password", input)];
  if (!(await dialog("This file is locked", content, "Open"))) return false;
  await call("PATCH", `jobs/${id}`, { password: input.value });
  return true;
}

/** @type {(event: Event, files: FileList | null | undefined) => void} */
function take(event, files) {
  if (!files?.length) return;
  event.preventDefault();
  const inOrder = [...files].sort((one, other) => byName(one.name, other.name));
  attempt(() => add(inOrder));
}

/**
 * A file that is refused costs only itself.
 * @param {File[]} files
 */
async function add(files) {
  const draft = openDraft();
  const { maxUploadBytes } = await call("GET", "jobs");
  const id = draft ?? (await call("POST", "jobs", {})).id;
  const faults = [];
  for (const file of files) {
    try {
      await during(`Adding ${file.name}…`, upload(id, file, maxUploadBytes));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length) say(faults.join("\n"), true);
  if (faults.length === files.length && !draft) return call("DELETE", `jobs/${id}`);
  if (draft) dispatchEvent(new Event("hashchange"));
  else location.assign(`#${id}`);
}

/** @type {(id: string, file: File, limit: number) => Promise<unknown>} */
async function upload(id, file, limit) {
  if (file.size > limit) {
    const megabytes = (limit / 2 ** 20).toLocaleString("en");
    throw new Refusal(`${file.name} is over the limit of ${megabytes} MB. Split it.`);
  }
  const headers = { "X-File-Name": encodeURIComponent(file.name) };
  try {
    return await fetched(`jobs/${id}/files`, { method: "POST", headers, body: file });
  } catch (error) {
    if (!(error instanceof Refusal && error.locked && (await unlock(id, error.message))))
      throw error;
    return upload(id, file, limit);
  }
}
