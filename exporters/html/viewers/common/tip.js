import { clamp, make } from "./dom.js";

const tip = make("div", { id: "tip", className: "tip", role: "status" });

/**
 * Shows lines of text beside a point of the window, or nothing if there are none.
 * @param {string[]} lines
 */
export function showTip(lines = [], x = 0, y = 0) {
  if (!tip.isConnected) document.body.append(tip);
  tip.replaceChildren(...lines.map((line) => make("div", {}, line)));
  if (!lines.length) return;
  tip.style.left = "0";
  const { width, height } = tip.getBoundingClientRect();
  tip.style.left = `${clamp(x + 14, 4, innerWidth - width - 4)}px`;
  tip.style.top = `${y + 18 + height < innerHeight ? y + 18 : y - 14 - height}px`;
}
