import { counted, make } from "./dom.js";

/**
 * What the conversion warned of. Several warnings fold into one line.
 * @param {string[]} warnings
 */
export function noticeOf(warnings) {
  const lines = warnings.map((words) => make("p", {}, words));
  const properties = { className: "notice", hidden: !lines.length };
  if (lines.length < 3) return make("div", properties, ...lines);
  const summary = make("summary", {}, counted(lines.length, "warning"));
  return make("details", properties, summary, ...lines);
}
