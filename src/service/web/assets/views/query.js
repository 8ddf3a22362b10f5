// Oracle queries: the answer, the paths and the summary.

/** @import {Answer, Direction, Question, Subject} from "../types.js" */
import { html, prose } from "../dom.js";
import { pathsFigure } from "../figures/paths.js";
import { brief, facts, initialForm, tuple } from "../notation.js";
import { get } from "../server.js";
import { checkbox, toolbar } from "../widgets/actions.js";
import { staged } from "../widgets/stage.js";
import { questionCard, summaryDisclosure } from "./directions.js";

const FILES = {
  Summary: "summary",
  Paths: "paths",
  "SVG animation": "animation.svg",
  Sage: "animation.sage",
};

/**
 * @param {Subject} hypersurface
 * @param {(direction: Direction) => void} onAnswer
 */
export function queryCard(hypersurface, onAnswer) {
  const names = hypersurface.coordinates;
  const track = checkbox("Track even if the answer follows from earlier ones", true);
  const breakTies = checkbox("Also find one vertex of the exposed face", false);

  /** @param {Question<Answer> & {result: Answer}} query */
  function present({ id, direction, result, summary }) {
    onAnswer(direction);
    const sentence =
      result.kind === "undecided"
        ? [`${tuple(direction)} is undecided: `, prose(result.detail ?? "")]
        : [`${tuple(direction)} exposes ${brief(result)}`, initialForm(names, result)];
    return [
      html("p", { class: "answer", role: "status" }, sentence),
      facts({
        "Largest value": result.support,
        β: result.beta && tuple(result.beta),
        "One vertex": result.vertex && tuple(result.vertex),
        Source: result.source,
        Steps: summary?.steps,
      }),
      staged(async () => pathsFigure(await get(`v1/queries/${id}/paths`), names)),
      summaryDisclosure(`queries/${id}`),
      toolbar(`queries/${id}`, FILES),
    ];
  }

  return questionCard(hypersurface, {
    title: "Ask the oracle",
    path: `v1/hypersurfaces/${hypersurface.id}/queries`,
    collection: "queries",
    controls: [track.element, breakTies.element],
    options: () => ({ reuse: !track.input.checked, break_ties: breakTies.input.checked }),
    present,
  });
}
