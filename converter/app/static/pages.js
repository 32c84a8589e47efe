// A draft's pages as thumbnails, to be ordered, turned, cropped and left out.

/** @import { Job, JobPage } from "./api.js" */
import { make } from "../viewers/common/dom.js";
import { previewOf } from "./api.js";
import { button, iconButton } from "./controls.js";
import { askForCrop, placeOn } from "./crop.js";
import { pickFiles } from "./intake.js";

/**
 * @param {Job} job whose pages are changed in place
 * @param {() => unknown} changed
 */
export function pageGrid(job, changed) {
  const more = button("Add pages", pickFiles, { icon: "add" });
  const last = make("li", { className: "more" }, more);
  const cards = new Map(job.pages.map((page) => [page, card(job, page, changed, move)]));
  const grid = make("ol", { className: "pages", ariaLabel: "Pages" }, ...cards.values(), last);
  /** @type {JobPage | null} */
  let dragged = null;

  /** @type {(page: JobPage, place: number) => void} */
  function move(page, place) {
    if (place < 0 || place >= job.pages.length) return;
    const focused = document.activeElement;
    job.pages = job.pages.filter((each) => each !== page).toSpliced(place, 0, page);
    grid.replaceChildren(...job.pages.flatMap((each) => cards.get(each) ?? []), last);
    if (focused instanceof HTMLElement) focused.focus();
    changed();
  }

  for (const [page, element] of cards) {
    element.ondragstart = (event) => {
      dragged = page;
      event.dataTransfer?.setData("text/plain", "page");
    };
    element.ondragend = () => {
      dragged = null;
    };
    element.ondragover = (event) => dragged && event.preventDefault();
    element.ondrop = (event) => {
      if (!dragged) return;
      event.preventDefault();
      move(dragged, job.pages.indexOf(page));
    };
  }
  return grid;
}

/**
 * A page's picture, turned, in a box of its own proportions that fits its container.
 * @param {Job} job
 * @param {JobPage} page
 */
export function pagePicture(job, page) {
  const image = make("img", { src: previewOf(job, page), alt: "", draggable: false });
  Object.assign(image, { loading: "lazy", className: "scan" });
  const crop = make("div", { className: "crop" });
  const sheet = make("div", { className: "sheet" }, image, crop);
  const update = () => {
    const ratio = image.naturalWidth / image.naturalHeight || Math.SQRT1_2;
    sheet.style.setProperty("--ratio", `${page.turns % 2 ? 1 / ratio : ratio}`);
    sheet.dataset.turns = `${page.turns}`;
    placeOn(crop, page.crop);
  };
  image.onload = update;
  image.onerror = () => image.replaceWith(make("p", {}, "No preview"));
  update();
  return { element: make("div", { className: "picture" }, sheet), sheet, crop, update };
}

/**
 * @param {Job} job
 * @param {JobPage} page
 * @param {() => unknown} changed
 * @param {(page: JobPage, place: number) => void} move
 */
function card(job, page, changed, move) {
  const isOneOfSeveral = job.pages.some((each) => each.file === page.file && each !== page);
  const name = `${isOneOfSeveral ? `Page ${page.number} of ` : ""}${job.files[page.file]}`;
  const picture = pagePicture(job, page);
  /** @param {Partial<JobPage>} change */
  const set = (change) => {
    Object.assign(page, change);
    picture.update();
    changed();
  };
  const turn = () => {
    const [left, top, right, bottom] = page.crop ?? [];
    set({ turns: (page.turns + 1) % 4, crop: page.crop && [1 - bottom, left, 1 - top, right] });
  };
  const crop = async () => set({ crop: await askForCrop(pagePicture(job, page), page.crop) });
  const kept = make("input", {
    type: "checkbox",
    checked: !page.left_out,
    title: "Convert this page",
  });
  kept.onchange = () => set({ left_out: !kept.checked });
  const actions = [iconButton("turn", "Turn", turn), iconButton("crop", "Crop", crop)];
  if (job.pages.length > 1) {
    actions.unshift(
      iconButton("previous", "Earlier", () => move(page, job.pages.indexOf(page) - 1)),
    );
    actions.push(iconButton("next", "Later", () => move(page, job.pages.indexOf(page) + 1)));
  }
  return make(
    "li",
    { className: "card", draggable: true },
    picture.element,
    make("label", { title: name }, kept, make("span", {}, name)),
    make("div", { className: "row", role: "group", ariaLabel: name }, ...actions),
  );
}
