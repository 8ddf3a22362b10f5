// Many directions at once, and for a plane curve the effort that each took.

/** @import {Batch, Vector} from "../types.js" */
/** @import {Wait} from "../widgets/stage.js" */
import { card, html, prose, table } from "../dom.js";
import { effortFigure } from "../figures/effort.js";
import { directionNear } from "../geometry/vector.js";
import { get, post, requireDone } from "../server.js";
import { form, showAddress, toolbar } from "../widgets/actions.js";
import { Field, blame } from "../widgets/field.js";
import { acceptFiles } from "../widgets/files.js";
import { Stage } from "../widgets/stage.js";
import { questionRow } from "./directions.js";

const MOST_ROWS = 1000;
const SWEEP_DIRECTIONS = 120;

/**
 * Evenly spaced directions, and the given ones exactly.
 * @param {Vector[]} walls
 */
function sweep(walls) {
  const step = (2 * Math.PI) / SWEEP_DIRECTIONS;
  const even = Array.from({ length: SWEEP_DIRECTIONS }, (_, i) =>
    directionNear(i * step, step / 8),
  );
  return [
    ...new Map([...even, ...walls].map((direction) => [String(direction), direction])).values(),
  ];
}

/**
 * The steps of a query are only in its own resource.
 * @param {Batch["queries"]} queries
 */
async function drawEffort(queries) {
  const tracked = queries.filter(
    ({ result }) => result && "source" in result && result.source === "tracked",
  );
  const detailed = [];
  for (const { id } of tracked) detailed.push(await get(`v1/queries/${id}`));
  return effortFigure(detailed);
}

/**
 * @param {string} subjectPath
 * @param {string} collection Where the answers are found.
 * @param {() => Vector[]} [walls] For a plane curve, the known rays of its tropical curve.
 */
export function batchCard(subjectPath, collection, walls) {
  const directions = new Field("Directions", "one on each line, or drop a file", {
    rows: 3,
    required: true,
  });
  const stage = new Stage();

  /**
   * @param {string} id
   * @param {Wait} wait
   */
  async function present(id, wait) {
    /** @type {Batch} */
    const batch = await wait(id);
    if (batch.status !== "cancelled") requireDone(batch);
    const queries = batch.queries.slice(0, MOST_ROWS);
    const cut = batch.queries.length > MOST_ROWS ? `; the first ${MOST_ROWS} are shown` : "";
    return [
      batch.warnings?.map((warning) => html("p", { class: "warning" }, prose(warning))),
      walls && (await drawEffort(queries)),
      html(
        "p",
        { class: "quiet" },
        `${batch.progress.done} of ${batch.progress.total} answered${cut}.`,
      ),
      table(
        ["Direction", "Answer"],
        queries.map((query) => questionRow(collection, query)),
      ),
      toolbar(`batches/${id}`, { Answers: "" }),
    ];
  }

  /** @param {object} body */
  const start = (body) =>
    stage.run(async (wait) => {
      const { id } = await post(`${subjectPath}/batches`, body).catch((error) =>
        blame(error, { body: directions }),
      );
      showAddress(`batches/${id}`);
      return present(id, wait);
    });
  const element = card("Many directions");
  const picker = acceptFiles(element, (text) => (directions.text = text));
  const sweepButton =
    walls &&
    html(
      "button",
      { type: "button", click: () => start({ directions: sweep(walls()), reuse: false }) },
      "Draw effort against direction",
    );
  element.append(
    form(
      () => start(new Blob([directions.text], { type: "text/plain" })),
      directions.element,
      html("div", { class: "row" }, html("button", {}, "Ask all"), sweepButton, picker),
    ),
    stage.element,
  );
  return {
    element,
    /** @param {string} id */
    load: (id) => stage.run((wait) => present(id, wait)),
  };
}
