// The search for the whole polytope, and its picture.

/** @import {Ask, Figure} from "../figures/canvas.js" */
/** @import {Constraint, Direction, Polytope, Subject} from "../types.js" */
/** @import {Wait} from "../widgets/stage.js" */
import { card, disclosure, html, table } from "../dom.js";
import { polygonFigure } from "../figures/polygon.js";
import { solidFigure } from "../figures/solid.js";
import { facts, tuple } from "../notation.js";
import { findId, post, requireDone } from "../server.js";
import { exportFiles, form, toolbar } from "../widgets/actions.js";
import { Field, LINES, blame } from "../widgets/field.js";
import { Stage } from "../widgets/stage.js";
import { readDirection, readNumbers } from "./directions.js";

const MOST_ROWS = 1000;
const FILES = exportFiles({
  CSV: "csv",
  Macaulay2: "macaulay2",
  Sage: "sage",
  polymake: "polymake",
  Normaliz: "normaliz",
  "cdd vertices": "cdd_vertices",
  "cdd inequalities": "cdd_inequalities",
});

/** @param {Polytope} polytope */
function listing({ vertices, facets, equations }) {
  /** @type {(relation: string) => (row: Constraint) => string} */
  const constraint =
    (relation) =>
    ({ normal, offset }) =>
      `${tuple(normal)} · x ${relation} ${offset}`;
  const lists = {
    Vertices: vertices.map(tuple),
    Facets: facets.map(constraint("≤")),
    Equations: equations.map(constraint("=")),
  };
  return Object.entries(lists).map(([title, rows]) => {
    const heading = rows.length > MOST_ROWS ? `${title}: the first ${MOST_ROWS}` : title;
    return (
      rows.length > 0 &&
      table(
        [heading],
        rows.slice(0, MOST_ROWS).map((row) => [row]),
      )
    );
  });
}

/**
 * @param {Subject} hypersurface
 * @param {Ask} ask
 */
export function polytopeCard({ id: hypersurface, coordinates }, ask) {
  const path = `v1/hypersurfaces/${hypersurface}/polytope`;
  const budget = {
    max_seconds: new Field("Stop after", "seconds", { inputmode: "decimal", value: 60 }),
  };
  const symmetries = new Field(
    "Symmetries",
    "a permutation of 0, 1, … on each line",
    { rows: 2 },
    LINES,
  );
  const stage = new Stage();
  /** @type {{figure?: Figure, direction?: Direction, polytope?: Polytope}} */
  const shown = {};

  /**
   * @param {string} id
   * @param {Wait} wait
   */
  async function present(id, wait) {
    /** @type {Polytope} */
    const polytope = requireDone(await wait(id)).result;
    const { complete, vertices, dimension } = (shown.polytope = polytope);
    if (vertices.length && coordinates.length > 1) {
      shown.figure =
        coordinates.length === 2
          ? polygonFigure(vertices, coordinates, ask)
          : solidFigure(vertices, coordinates, dimension, ask);
    }
    if (shown.direction) shown.figure?.expose(shown.direction);
    controls.hidden = complete;
    const cause =
      polytope.ending === "undecided" ? "some queries are undecided" : "its budget ran out";
    return [
      !complete &&
        html(
          "p",
          { class: "warning" },
          `The search is not complete: ${cause}. This is the hull of the vertices found so far. Search again to go on.`,
        ),
      facts({
        Dimension: dimension,
        Vertices: vertices.length,
        Facets: polytope.facets.length,
        "Lattice points": polytope.lattice_point_count,
      }),
      shown.figure?.element,
      disclosure("Vertices and facets", () => listing(polytope)),
      toolbar(`polytopes/${id}`, FILES),
    ];
  }

  const search = () =>
    stage.run(async (wait) => {
      const generators = symmetries.entries.map((entry) => readDirection(entry).map(Number));
      const body = {
        ...readNumbers(budget),
        symmetries: generators.length ? generators : undefined,
      };
      return post(path, body)
        .then(({ id }) => present(id, wait))
        .catch((error) => blame(error, { ...budget, symmetries }));
    });
  const controls = form(
    search,
    html("div", { class: "row" }, html("button", { class: "primary" }, "Find the polytope")),
    html(
      "details",
      {},
      html("summary", {}, "Budget and symmetries"),
      html("div", {}, budget.max_seconds.element, symmetries.element),
    ),
  );

  return {
    element: card("Newton polytope", controls, stage.element),
    /** @param {string} [wanted] A search; the latest by default. */
    load: (wanted) =>
      stage.run(async (wait) => {
        const id = wanted ?? (await findId(path));
        return id && present(id, wait);
      }),
    /** @param {Direction} direction */
    expose(direction) {
      shown.direction = direction;
      shown.figure?.expose(direction);
    },
    isComplete: () => Boolean(shown.polytope?.complete),
    facetNormals: () => shown.polytope?.facets.map(({ normal }) => normal) ?? [],
  };
}
