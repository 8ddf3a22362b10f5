// The page of a hypersurface or of a variety. A link to anything that hangs on one leads here.

/** @import {Child} from "../dom.js" */
/** @import {Subject, System} from "../types.js" */
import { disclosure, html, prose } from "../dom.js";
import { facts, tuple } from "../notation.js";
import { get, request, requireDone } from "../server.js";
import { smallButton, toolbar } from "../widgets/actions.js";
import { Stage, staged } from "../widgets/stage.js";
import { batchCard } from "./batch.js";
import { historyCard } from "./directions.js";
import { membershipCard } from "./membership.js";
import { polynomialCard } from "./polynomial.js";
import { polytopeCard } from "./polytope.js";
import { queryCard } from "./query.js";

/** @typedef {Record<string, any>} Focus The resource that the link named, under its collection. */

/** @param {Child[][]} stacks */
const columns = (...stacks) =>
  html(
    "div",
    { class: "columns" },
    stacks.map((cards) => html("div", { class: "stack" }, cards)),
  );

/**
 * @param {Subject} hypersurface
 * @param {Focus} focus
 */
function hypersurfaceCards(hypersurface, focus) {
  const path = `v1/hypersurfaces/${hypersurface.id}`;
  const query = queryCard(hypersurface, (direction) => polytope.expose(direction));
  const polytope = polytopeCard(hypersurface, query.ask);
  const polynomial = polynomialCard(hypersurface, () => polytope.isComplete() || polytope.load());
  const isPlane = hypersurface.coordinates.length === 2;
  const batch = batchCard(path, "queries", isPlane ? polytope.facetNormals : undefined);
  polytope.load(focus.polytopes?.id);
  polynomial.load(focus.polynomials?.id);
  if (focus.queries) query.show(focus.queries);
  if (focus.batches) batch.load(focus.batches.id).then(() => batch.element.scrollIntoView());
  return columns(
    [polytope.element, polynomial.element],
    [query.element, batch.element, historyCard(path, "queries")],
  );
}

/**
 * @param {Subject} variety
 * @param {Focus} focus
 */
function varietyCards(variety, focus) {
  const path = `v1/varieties/${variety.id}`;
  const membership = membershipCard(variety);
  const batch = batchCard(path, "memberships");
  if (focus.memberships) membership.show(focus.memberships);
  if (focus.batches) batch.load(focus.batches.id);
  return columns([membership.element, historyCard(path, "memberships")], [batch.element]);
}

/** @param {System} system */
function systemText({ variables = [], definitions = [], equations = [], eliminate, map }) {
  return [
    `variables  ${variables.join(", ")}`,
    ...definitions.map(([name, expression]) => `define     ${name} = ${expression}`),
    ...equations.map((equation) => `equation   ${equation}`),
    ...(eliminate?.length ? [`eliminate  ${eliminate.join(", ")}`] : []),
    ...(map ?? []).map((expression) => `map        ${expression}`),
  ].join("\n");
}

/**
 * A system that came as JSON is only in its witness set.
 * @param {string} resource
 * @returns {Promise<System>}
 */
async function exportedSystem(resource) {
  const { image, ...system } = (await get(`v1/${resource}/witness-set`)).system;
  return { ...system, eliminate: image.eliminate, map: image.map?.expressions };
}

/**
 * @param {string} resource
 * @param {Subject} subject
 * @param {Record<string, string>} files
 */
function heading(resource, subject, files) {
  const { name, coordinates, components, system } = subject;
  const stage = new Stage();
  async function remove() {
    if (!confirm("Delete it for everyone, with all its answers?")) return;
    await request("DELETE", `v1/${resource}`);
    location.hash = "#/";
  }
  const degrees =
    components && components.length > 1 && components.map(({ degree }) => degree).join(", ");
  return html(
    "header",
    { class: "stack" },
    html(
      "div",
      { class: "row apart" },
      html("h1", {}, name ?? "Unnamed"),
      html(
        "div",
        { class: "stack" },
        toolbar(
          resource,
          files,
          smallButton("Delete", () => stage.run(remove)),
        ),
      ),
    ),
    stage.element,
    facts({
      Coordinates: tuple(coordinates),
      Dimension: subject.dimension,
      Degree: subject.degree,
      "Degrees of the components": degrees,
      "Read as": subject.format,
      Seed: subject.seed,
    }),
    subject.warnings.map((warning) => html("p", { class: "warning" }, prose(warning))),
    subject.status === "done" &&
      disclosure("The system as it was understood", () =>
        staged(async () =>
          html("pre", { tabindex: 0 }, systemText(system ?? (await exportedSystem(resource)))),
        ),
      ),
  );
}

/**
 * @param {string} collection
 * @param {string} id
 */
export async function subjectView(collection, id) {
  const linked = await get(`v1/${collection}/${id}`);
  const isVariety = collection === "varieties" || Boolean(linked.variety);
  const subjectId = linked.hypersurface ?? linked.variety ?? id;
  const resource = `${isVariety ? "varieties" : "hypersurfaces"}/${subjectId}`;
  /** @type {Subject} */
  const subject = subjectId === id ? linked : await get(`v1/${resource}`);
  document.title = `${subject.name ?? "Unnamed"} · newton-oracle`;

  /** @param {Subject} ended */
  function present(ended) {
    if (ended.status !== "done")
      return [heading(resource, ended, {}), staged(async () => void requireDone(ended))];
    const cards = (isVariety ? varietyCards : hypersurfaceCards)(ended, { [collection]: linked });
    return [heading(resource, ended, { "Witness set": "witness-set" }), cards];
  }
  return subject.status === "done"
    ? present(subject)
    : staged(async (wait) => present(await wait(subjectId)));
}
