// Tests whether a direction lies in a tropical variety.

/** @import {Question, Subject, Verdict} from "../types.js" */
import { html, prose, table } from "../dom.js";
import { brief, tuple } from "../notation.js";
import { toolbar } from "../widgets/actions.js";
import { Field, LINES } from "../widgets/field.js";
import { questionCard, readDirection, summaryDisclosure } from "./directions.js";

/** @param {Question<Verdict> & {result: Verdict}} membership */
function present({ id, direction, result }) {
  const verdict =
    result.member === null
      ? [" is undecided: ", prose(result.detail ?? result.reason ?? "")]
      : ` ${result.member ? "lies" : "does not lie"} in the tropical variety`;
  const rows = result.projections?.map((shadow) => [
    tuple(shadow.coordinates),
    brief(shadow.result),
  ]);
  return [
    html("p", { class: "answer", role: "status" }, tuple(direction), verdict),
    result.note && html("p", { class: "warning" }, prose(result.note)),
    rows?.length ? table(["Projection to", "The direction exposes"], rows) : null,
    summaryDisclosure(`memberships/${id}`),
    toolbar(`memberships/${id}`, { Summary: "summary" }),
  ];
}

/** @param {Subject} variety */
export function membershipCard(variety) {
  const method = html(
    "select",
    {},
    html("option", { value: "degeneration" }, "Degeneration: no false positives"),
    html("option", { value: "random" }, "Projections, after a random monomial change"),
    html("option", { value: "none" }, "Projections to the coordinates as they are"),
    html("option", { value: "matrix" }, "Projections, after a given monomial change"),
  );
  const matrix = new Field(
    "Monomial change",
    "on line i, the exponents of the image of coordinate i",
    { rows: 3 },
    LINES,
  );
  const matrixRow = html("div", { hidden: true }, matrix.element);
  method.addEventListener("change", () => (matrixRow.hidden = method.value !== "matrix"));

  function options() {
    if (method.value === "degeneration") return {};
    const rows = matrix.entries.map((row) => readDirection(row).map(Number));
    return {
      method: "projections",
      monomial_change: method.value === "matrix" ? rows : method.value,
    };
  }
  return questionCard(variety, {
    title: "Test membership",
    path: `v1/varieties/${variety.id}/memberships`,
    collection: "memberships",
    controls: [html("label", {}, "Method", method), matrixRow],
    fields: { monomial_change: matrix },
    options,
    present,
  });
}
