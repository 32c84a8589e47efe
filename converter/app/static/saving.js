// Downloading a result, in the format that was last chosen for its kind.

/** @import { Job } from "./api.js" */
/** @import { Offer, Result } from "./result.js" */
import { make } from "../viewers/common/dom.js";
import { recall, remember } from "../viewers/common/memory.js";
import { fetched } from "./api.js";
import { button, during, iconButton, menu, menuItem, say } from "./controls.js";

const KEEP_FILE_MS = 60_000; // for the browser to have saved it

/** @type {(job: Job, index: number, result: Result) => {element: HTMLElement, button: () => HTMLElement, save: () => Promise<void>}} */
export function downloads(job, index, result) {
  const memory = `format of ${job.results[index].kind}`;
  const hasSheets = job.results.length > 1;
  const usual = () => {
    const { offers } = result.state;
    return offers.find(({ suffix }) => suffix === recall(memory, "")) ?? offers[0];
  };

  /** @param {Offer} offer */
  async function save({ suffix } = usual(), all = false) {
    await result.saved();
    const path = `${result.path}/download?suffix=${suffix}${all ? "&all" : ""}`;
    const response = await during("Writing the file…", fetched(path));
    const href = URL.createObjectURL(await response.blob());
    const download = all
      ? `${job.name}.zip`
      : `${job.name}${hasSheets ? `-${index + 1}` : ""}${suffix}`;
    make("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
    say(
      [`Downloaded ${download}.`, ...JSON.parse(response.headers.get("X-Losses") ?? "[]")].join(
        " ",
      ),
    );
  }

  function items() {
    const each = result.state.offers.map((offer) =>
      menuItem(offer.name, offer.purpose, () => {
        remember(memory, offer.suffix);
        main.title = `Download ${offer.name} (Ctrl+S)`;
        main.lastElementChild?.replaceChildren(offer.name);
        return save(offer);
      }),
    );
    const all = menuItem("All the sheets", `a zip of ${usual().name} files`, () =>
      save(usual(), true),
    );
    return hasSheets ? [...each, all] : each;
  }

  const title = `Download ${usual().name} (Ctrl+S)`;
  const main = button(usual().name, save, { icon: "download", className: "primary", title });
  const others = iconButton("down", "Other formats", () => {});
  others.className = "primary";
  const pair = make("div", { className: "joined download" }, main, others);
  return {
    element: make("div", {}, pair, menu(others, items)),
    button: () => button(`Download ${usual().name}`, save, { className: "primary", key: "Ctrl+S" }),
    save,
  };
}
