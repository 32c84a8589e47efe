/** @import { Job } from "./api.js" */
import { make } from "../viewers/common/dom.js";
import { call } from "./api.js";
import { attempt, entry } from "./controls.js";

/**
 * The job's name, which its files take. It can be typed over.
 * @param {Job} job
 */
export function nameField(job) {
  const input = entry(job.name, () => {}, "Name this job");
  input.ariaLabel = "Name of the job";
  input.onchange = () =>
    attempt(async () => {
      job.name = input.value = (await call("PATCH", `jobs/${job.id}`, { name: input.value })).name;
      document.title = `${job.name} · unscan`;
    });
  return make("h1", { className: "title" }, input);
}
