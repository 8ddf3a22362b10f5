// What hypersurfaces and varieties share in asking about a direction.

/** @import {Child} from "../dom.js" */
/** @import {Batch, Question, Subject} from "../types.js" */
import { card, disclosure, html } from "../dom.js";
import { brief, tuple } from "../notation.js";
import { getText, post, requireDone } from "../server.js";
import { form, pagedTable, showAddress } from "../widgets/actions.js";
import { Field, blame } from "../widgets/field.js";
import { Stage, staged } from "../widgets/stage.js";

const ENTRIES = /[^\s,;()[\]{}"]+/g;

/**
 * The entries stay strings, which the server takes exactly.
 * @param {string} text
 */
export const readDirection = (text) => text.replaceAll("−", "-").match(ENTRIES) ?? [];

function trackingFields() {
  const attributes = { inputmode: "decimal", placeholder: "automatic", size: 8 };
  return {
    certainty: new Field("Certainty", "digits", attributes),
    epsilon: new Field("Epsilon", "", attributes),
    step_resolution: new Field("Step resolution", "", attributes),
    min_tracks: new Field("Min tracks", "", attributes),
    max_tracks: new Field("Max tracks", "", attributes),
  };
}

/**
 * The numbers in the fields that are not empty.
 * @param {Record<string, Field>} fields
 */
export function readNumbers(fields) {
  const filled = Object.entries(fields).filter(([, field]) => field.text.trim());
  return Object.fromEntries(
    filled.map(([name, field]) => {
      if (!Number.isFinite(Number(field.text))) throw field.fault("this is not a number");
      return [name, Number(field.text)];
    }),
  );
}

/**
 * @typedef {object} QuestionKind
 * @property {string} title
 * @property {string} path Where questions are posted.
 * @property {string} collection Where they are found afterwards.
 * @property {Child} controls More options.
 * @property {Record<string, Field>} [fields] Those of `controls` that the server may find at fault.
 * @property {() => object} options The values of `controls`.
 * @property {(question: any) => Child} present Shows a question that is done.
 */

/**
 * A card that asks about one direction at a time.
 * @param {Subject} subject
 * @param {QuestionKind} kind
 */
export function questionCard({ coordinates }, kind) {
  const placeholder = coordinates.map((_, i) => coordinates.length - i + 1).join(", ");
  const direction = new Field(
    "Direction",
    tuple(coordinates),
    { placeholder, required: true },
    ENTRIES,
  );
  const tracking = trackingFields();
  const stage = new Stage();
  const submit = () =>
    stage.run(async (wait) => {
      const body = {
        direction: readDirection(direction.text),
        ...readNumbers(tracking),
        ...kind.options(),
      };
      const { id } = await post(kind.path, body).catch((error) =>
        blame(error, { direction, ...tracking, ...kind.fields }),
      );
      showAddress(`${kind.collection}/${id}`);
      return kind.present(requireDone(await wait(id)));
    });
  const element = card(
    kind.title,
    form(
      submit,
      html(
        "div",
        { class: "row fields" },
        direction.element,
        html("button", { class: "primary" }, "Ask"),
      ),
      html(
        "details",
        {},
        html("summary", {}, "Options"),
        html(
          "div",
          {},
          kind.controls,
          html(
            "div",
            { class: "row" },
            Object.values(tracking).map((field) => field.element),
          ),
        ),
      ),
    ),
    stage.element,
  );
  return {
    element,
    /** @param {(string | number)[]} entries */
    ask(entries) {
      direction.text = entries.join(", ");
      submit();
    },
    /** @param {Question} question */
    show(question) {
      direction.text = question.direction.join(", ");
      const isKnown = question.result !== null;
      stage.run(async (wait) =>
        kind.present(isKnown ? question : requireDone(await wait(question.id))),
      );
    },
  };
}

/** @param {string} resource */
export function summaryDisclosure(resource) {
  const load = async () => html("pre", { tabindex: 0 }, await getText(`v1/${resource}/summary`));
  return disclosure("Summary", () => staged(load));
}

/**
 * @param {string} collection
 * @param {Pick<Question, "id" | "direction" | "result">} question
 */
export function questionRow(collection, { id, direction, result }) {
  return [html("a", { href: `#/${collection}/${id}` }, tuple(direction)), brief(result)];
}

/**
 * @param {string} subjectPath
 * @param {string} collection
 */
export function historyCard(subjectPath, collection) {
  /** @param {Batch} batch */
  const batchRow = ({ id, created_at, progress }) => [
    html("a", { href: `#/batches/${id}` }, new Date(created_at).toLocaleString()),
    `${progress.done} of ${progress.total}`,
  ];
  return card(
    "Asked so far",
    disclosure("Directions", () =>
      pagedTable(`${subjectPath}/${collection}`, ["Direction", "Answer"], (item) =>
        questionRow(collection, item),
      ),
    ),
    disclosure("Batches", () =>
      pagedTable(`${subjectPath}/batches`, ["Started", "Answered"], batchRow),
    ),
  );
}
