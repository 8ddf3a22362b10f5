// The interpolated equation of a hypersurface.

/** @import {Polynomial, Subject} from "../types.js" */
/** @import {Wait} from "../widgets/stage.js" */
import { card, disclosure, html } from "../dom.js";
import { count, sumOfTerms } from "../notation.js";
import { findId, post, requireDone } from "../server.js";
import { exportFiles, toolbar } from "../widgets/actions.js";
import { Stage } from "../widgets/stage.js";

const MOST_TERMS = 2000;
const FILES = exportFiles({ Macaulay2: "macaulay2", Singular: "singular", SymPy: "sympy" });

/**
 * @param {Subject} hypersurface
 * @param {() => void} onFound Interpolating also completes the polytope.
 */
export function polynomialCard({ id: hypersurface, coordinates }, onFound) {
  const path = `v1/hypersurfaces/${hypersurface}/polynomial`;
  const stage = new Stage();

  /**
   * @param {string} id
   * @param {Wait} wait
   */
  async function present(id, wait) {
    /** @type {Polynomial} */
    const { exact, terms, text } = requireDone(await wait(id)).result;
    controls.hidden = true;
    const coefficients = exact ? "exact integer coefficients" : "approximate coefficients";
    return [
      html(
        "p",
        { class: "math polynomial", tabindex: 0 },
        sumOfTerms(coordinates, terms.slice(0, MOST_TERMS)),
        terms.length > MOST_TERMS && "+ …",
      ),
      html("p", { class: "quiet" }, `${count(terms.length, "term")}, with ${coefficients}.`),
      disclosure("As plain text", () =>
        html("textarea", { rows: 4, readonly: true, "aria-label": "The polynomial" }, text),
      ),
      toolbar(`polynomials/${id}`, FILES),
    ];
  }

  const interpolate = () =>
    stage.run(async (wait) => {
      const content = await present((await post(path, {})).id, wait);
      onFound();
      return content;
    });
  const controls = html(
    "div",
    {},
    html("button", { click: interpolate }, "Interpolate the polynomial"),
  );
  return {
    element: card("Polynomial", controls, stage.element),
    /** @param {string} [wanted] An interpolation; the latest by default. */
    load: (wanted) =>
      stage.run(async (wait) => {
        const id = wanted ?? (await findId(path));
        return id && present(id, wait);
      }),
  };
}
