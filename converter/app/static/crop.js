// The dialog in which a page is cropped. Edges are shares of the turned page, from 0 to 1.

import { clamp, make } from "../viewers/common/dom.js";
import { button, dialog, field } from "./controls.js";

const WHOLE = [0, 0, 1, 1];
const EDGES = ["Left", "Top", "Right", "Bottom"];
const LEAST_SHARE = 0.01;
const GRIP_PIXELS = 14;

/** @param {number[]} edges */
const isWhole = (edges) => `${edges}` === `${WHOLE}`;

/** @type {(mark: HTMLElement, edges: number[] | null) => void} */
export function placeOn(mark, edges) {
  const [left, top, right, bottom] = edges ?? WHOLE;
  mark.hidden = !edges;
  mark.style.inset = [top, 1 - right, 1 - bottom, left].map((share) => `${100 * share}%`).join(" ");
}

/**
 * @param {{element: HTMLElement, sheet: HTMLElement, crop: HTMLElement}} picture
 * @param {number[] | null} before
 */
export async function askForCrop({ element, sheet, crop }, before) {
  let edges = before ?? WHOLE;
  const inputs = EDGES.map(() =>
    make("input", { type: "number", min: "0", max: "100", step: "any" }),
  );

  /** @param {number[]} wanted in any order */
  function set([x, y, otherX, otherY]) {
    const next = [
      Math.min(x, otherX),
      Math.min(y, otherY),
      Math.max(x, otherX),
      Math.max(y, otherY),
    ];
    if (Math.min(next[2] - next[0], next[3] - next[1]) >= LEAST_SHARE) edges = next;
    placeOn(crop, edges);
    for (const [n, input] of inputs.entries()) input.value = `${+(100 * edges[n]).toFixed(1)}`;
  }

  for (const input of inputs) {
    input.onchange = () => set(inputs.map((each) => clamp(each.valueAsNumber / 100, 0, 1)));
  }
  element.onpointerdown = (down) => {
    const { left, top, width, height } = sheet.getBoundingClientRect();
    /** @param {PointerEvent} event */
    const shares = ({ clientX, clientY }) =>
      [(clientX - left) / width, (clientY - top) / height].map((share) => clamp(share, 0, 1));
    const [start, old] = [shares(down), edges];
    const isGripped = old.map(
      (edge, n) =>
        !isWhole(old) && Math.abs(edge - start[n % 2]) * [width, height][n % 2] < GRIP_PIXELS,
    );
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => {
      const now = shares(event);
      const adjusted = old.map((edge, n) => (isGripped[n] ? now[n % 2] : edge));
      set(isGripped.includes(true) ? adjusted : [...start, ...now]);
    };
  };
  element.onlostpointercapture = () => {
    element.onpointermove = null;
  };
  const whole = button("Whole page", () => set(WHOLE));
  set(edges);
  element.classList.add("cropping");
  Object.assign(element, { tabIndex: -1, autofocus: true }); // or a phone would raise its keyboard
  const fields = inputs.map((input, n) => field(`${EDGES[n]} %`, input));
  const content = [
    make("p", { className: "quiet" }, "Drag a box round what should be read."),
    element,
    make("div", { className: "edges" }, ...fields, whole),
  ];
  if (!(await dialog("Crop", content, "Crop"))) return before;
  return isWhole(edges) ? null : edges;
}
