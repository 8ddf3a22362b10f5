// The effort of queries on a plane curve, against their directions.

/** @import {Answer, Question} from "../types.js" */
import { svg } from "../dom.js";
import { angleOf, largest } from "../geometry/vector.js";
import { brief, count, tuple } from "../notation.js";
import { RADIUS, canvas, circle, figure, line, polar } from "./canvas.js";

/** @param {Question<Answer>} query */
const stepsOf = (query) => query.summary?.steps ?? 0;

/**
 * Queries that were not tracked have no ray.
 * @param {Question<Answer>[]} queries
 */
export function effortFigure(queries) {
  const tracked = queries.filter(stepsOf);
  if (!tracked.length) return null;
  const most = largest(tracked.map(stepsOf));
  const styles = {
    vertex: "effort",
    face: "effort on-wall",
    entire_polytope: "effort on-wall",
    undecided: "effort undecided",
  };
  const rays = tracked.map((query) => {
    const { direction, result } = query;
    const tip = polar(angleOf(direction), (RADIUS * stepsOf(query)) / most);
    const ray = line([[0, 0], tip], styles[result?.kind ?? "undecided"]);
    const title = `${tuple(direction)}: ${brief(result)}, in ${count(stepsOf(query), "step")}`;
    return svg("a", { href: `#/queries/${query.id}`, tabindex: -1 }, svg("title", {}, title), ray);
  });
  const walls = tracked
    .filter((query) => query.result?.kind === "face")
    .map((query) => line([[0, 0], polar(angleOf(query.direction), RADIUS)], "guide dotted"));
  const caption =
    `Each ray is as long as its query's steps; the rim is ${most}. ` +
    "Blue rays expose an edge, so they lie on the tropical curve. Solid dark rays are undecided.";
  return figure(
    caption,
    canvas(
      "Effort against direction",
      {},
      circle([0, 0], RADIUS, "disc"),
      circle([0, 0], RADIUS / 2, "guide"),
      walls,
      rays,
    ),
  );
}
