// The panel that says what a viewer shows: the scan, the layers and the stages.

/** @import { DrawingViewer } from "./viewer.js" */
import { grouped, make } from "../common/dom.js";
import { COLOURS, colourOf } from "./pens.js";

export const DOUBT_SIGNS = { stray: "□", bare: "×", reading: "○" };

/** @type {Record<string, string>} */
const LAYER_SIGNS = {
  DASHED: "╍",
  CENTRE: "-·",
  TEXT: "A",
  LETTERING: "a",
  FILLS: "■",
  SYMBOLS: "◇",
  DIMENSIONS: "↔",
  HATCHES: "▨",
};

/** @type {(sign: string, colour?: string) => HTMLElement} */
export const legendKey = (sign, colour = "inherit") =>
  make("span", { className: "key", ariaHidden: "true", style: `color: ${colour}` }, sign);

/** @param {DrawingViewer} viewer which has been shown a drawing; the panel follows later ones */
export function switchesPanel(viewer) {
  const panel = make("div", { className: "switches" });
  const fill = () => panel.replaceChildren(...scan(viewer), ...layers(viewer), ...stages(viewer));
  viewer.addEventListener("change", fill);
  fill();
  return panel;
}

/** @param {DrawingViewer} viewer */
function scan(viewer) {
  const { tiles, strayBoxes, bareRuns } = viewer.data;
  if (!tiles) return [];
  const slider = make("input", { type: "range", value: `${100 * viewer.opacity}` });
  slider.oninput = () => {
    viewer.opacity = slider.valueAsNumber / 100;
    viewer.repaint();
  };
  /** @type {(kind: "stray" | "bare", words: string, count: number) => HTMLElement} */
  const fault = (kind, words, count) =>
    switchFor(viewer, kind, legendKey(DOUBT_SIGNS[kind], COLOURS[kind]), words, count);
  return section("Scan", [
    make("label", {}, "Opacity", slider),
    fault("stray", "Unexplained ink", strayBoxes.length),
    fault("bare", "Entities without ink", bareRuns.length),
  ]);
}

/** @param {DrawingViewer} viewer */
function layers(viewer) {
  const switches = [...grouped(viewer.data.entities, ({ layer }) => layer)].map(([name, all]) => {
    const key = legendKey(LAYER_SIGNS[name] ?? "━", colourOf(all[0]));
    return switchFor(viewer, `layer ${name}`, key, name, all.length);
  });
  return section("Layers", switches);
}

/** @param {DrawingViewer} viewer */
function stages(viewer) {
  const { tiles, chains, segments, symbols } = viewer.data;
  /** @type {[present: unknown, string, HTMLElement, string, string | number][]} */
  const all = [
    [tiles, "ink", legendKey("◩"), "Cleaned image", ""],
    [chains.length, "skeleton", legendKey("─"), "Skeleton", "● end ■ branch"],
    [
      segments.length,
      "segments",
      legendKey("━", COLOURS.segments),
      "Tracked segments",
      segments.length,
    ],
    [
      symbols.length,
      "candidates",
      legendKey("▭", COLOURS.symbols),
      "Symbol candidates",
      symbols.length,
    ],
  ];
  const switches = all.flatMap(([present, ...rest]) =>
    present ? [switchFor(viewer, ...rest)] : [],
  );
  return section("Stages", switches);
}

/** @type {(title: string, rows: HTMLElement[]) => HTMLElement[]} */
const section = (title, rows) =>
  rows.length ? [make("section", {}, make("h2", {}, title), ...rows)] : [];

/**
 * @param {DrawingViewer} viewer
 * @param {string} name
 * @param {HTMLElement} key
 * @param {string} words
 * @param {string | number} remark
 */
function switchFor(viewer, name, key, words, remark) {
  const box = make("input", { type: "checkbox", checked: viewer.shows(name) });
  box.onchange = () => viewer.toggle(name);
  const tally = make("span", { className: "quiet" }, remark.toLocaleString());
  return make("label", {}, box, key, words, tally);
}
