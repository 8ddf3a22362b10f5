// The first page: a new system, the examples, and what the server already holds.

/** @import {Subject} from "../types.js" */
import { card, html } from "../dom.js";
import { count } from "../notation.js";
import { get } from "../server.js";
import { pagedTable } from "../widgets/actions.js";
import { Stage } from "../widgets/stage.js";
import { EXAMPLES } from "./examples.js";
import { systemForm } from "./system-form.js";

/**
 * @param {string} title
 * @param {string} collection
 */
function storedCard(title, collection) {
  /** @param {Subject} subject */
  const row = ({ id, name, coordinates, degree, status, created_at }) => [
    html("a", { href: `#/${collection}/${id}` }, name ?? "Unnamed"),
    count(coordinates.length, "coordinate"),
    degree ?? status,
    new Date(created_at).toLocaleDateString(),
  ];
  return card(
    title,
    pagedTable(`v1/${collection}`, ["Name", "Space", "Degree", "Registered"], row),
  );
}

export function homeView() {
  const form = systemForm();
  const stage = new Stage();
  const examples = EXAMPLES.map(({ title, note, collection, system }) => {
    const load = async () =>
      form.load(typeof system === "string" ? await get(system) : system, collection);
    return html(
      "button",
      { click: () => stage.run(load) },
      html("b", {}, title),
      html("small", {}, note),
    );
  });
  return [
    html(
      "header",
      {},
      html("h1", {}, "Newton polytopes, without the equation"),
      html(
        "p",
        { class: "lead" },
        "Give equations to project, or a map to take the image of. The oracle tracks paths to tell which face of the image's Newton polytope a direction exposes.",
      ),
    ),
    html(
      "div",
      { class: "columns" },
      form.element,
      html(
        "div",
        { class: "stack" },
        card("Examples", html("div", { class: "examples" }, examples), stage.element),
        storedCard("Hypersurfaces", "hypersurfaces"),
        storedCard("Varieties", "varieties"),
      ),
    ),
  ];
}
