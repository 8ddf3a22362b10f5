// A place where work shows its progress, and then its result or its problem.

/** @import {Child} from "../dom.js" */
/** @import {Job} from "../types.js" */
import { fill, html, prose } from "../dom.js";
import { count } from "../notation.js";
import { follow, request } from "../server.js";
import { FieldError } from "./field.js";

/** @typedef {(id: string) => Promise<any>} Wait Follows a job in view, and gives its resource. */

/** @param {unknown} error */
function problemBox(error) {
  const message = error instanceof Error ? error.message : String(error);
  const excerpt = error instanceof FieldError && error.excerpt;
  return html("div", { class: "problem", role: "alert" }, prose(message), excerpt);
}

/**
 * @param {Job} job
 * @returns {[string, number?]} Words, and the fraction that is done if it is known.
 */
function describeProgress({ status, progress, search, interpolation, paths_tracked, kind }) {
  if (interpolation?.total) {
    return [
      `Interpolating, round ${interpolation.round}`,
      interpolation.done / interpolation.total,
    ];
  }
  if (search) {
    return [
      `${count(search.vertices, "vertex", "vertices")} from ${count(search.queries, "query", "queries")}`,
    ];
  }
  if (kind === "batch") {
    return [
      `${progress.done} of ${count(progress.total, "direction")}`,
      progress.done / progress.total,
    ];
  }
  if (status === "queued") return ["Waiting for its turn"];
  if (!paths_tracked) return ["Working"];
  return [`${count(paths_tracked, "stretch", "stretches")} of path tracked`];
}

export class Stage {
  #status = html("div");
  #content = html("div");
  #latest = {};
  element = html("div", { class: "stage" }, this.#status, this.#content);

  /**
   * Shows what `work` gives or throws, unless later work has taken the stage by then.
   * @param {(wait: Wait) => Promise<Child | void>} work
   */
  async run(work) {
    const turn = (this.#latest = {});
    fill(this.#status);
    this.#content.ariaBusy = "true";
    let outcome;
    try {
      outcome = await work((id) => this.#wait(id, turn));
    } catch (error) {
      outcome = problemBox(error);
    }
    if (turn !== this.#latest) return;
    fill(this.#status);
    fill(this.#content, outcome ?? null);
    this.#content.ariaBusy = "false";
  }

  /**
   * @param {string} id
   * @param {object} turn
   */
  async #wait(id, turn) {
    const bar = html("progress", { class: "grow", "aria-label": "Progress" });
    const words = html("span", { class: "quiet", role: "status" });
    const refusal = new Stage();
    const cancel = () =>
      refusal.run(async () => void (await request("POST", `v1/jobs/${id}/cancel`)));
    const button = html("button", { class: "small", type: "button", click: cancel }, "Cancel");
    const row = html("div", { class: "row" }, bar, words, button);
    const resource = await follow(id, (job) => {
      if (turn !== this.#latest) throw new Error("superseded");
      const [text, fraction] = describeProgress(job);
      words.textContent = text;
      if (fraction !== undefined) bar.value = fraction;
      // The button is put there once, so that it keeps the keyboard's focus.
      if (!row.parentNode) fill(this.#status, row, refusal.element);
    });
    if (turn !== this.#latest) throw new Error("superseded");
    return resource;
  }
}

/**
 * A stage that is at work already.
 * @param {(wait: Wait) => Promise<Child | void>} work
 */
export function staged(work) {
  const stage = new Stage();
  stage.run(work);
  return stage.element;
}
