// The form that registers a system, typed into fields or given as a file.

/** @import {System} from "../types.js" */
import { card, html } from "../dom.js";
import { post, requireDone } from "../server.js";
import { form } from "../widgets/actions.js";
import { Field, LINES, NAMES, blame } from "../widgets/field.js";
import { acceptFiles } from "../widgets/files.js";
import { Stage } from "../widgets/stage.js";

/** Each match is the expression alone, so that the server's columns count from its start. */
const DEFINED_EXPRESSIONS = /(?<=^[^=\n]*=).*/gm;

function systemFields() {
  return {
    name: new Field("Name", "optional"),
    variables: new Field("Variables", "", { placeholder: "x, y, t" }, NAMES),
    equations: new Field("Equations", "one on each line", { rows: 4 }, LINES),
    eliminate: new Field("Eliminate", "the variables to forget", {}, NAMES),
    definitions: new Field(
      "Definitions",
      "name = expression, one on each line",
      { rows: 3 },
      DEFINED_EXPRESSIONS,
    ),
    map: new Field("Map", "one coordinate of the image on each line", { rows: 3 }, LINES),
    coordinates: new Field("Coordinates", "optional names for them", {}, NAMES),
  };
}

/**
 * @param {Field} field
 * @returns {string[][]}
 */
function readDefinitions(field) {
  const lines = field.text.match(LINES) ?? [];
  const stray = lines.find((line) => !line.includes("="));
  if (stray) throw field.fault(`write \`${stray}\` as name = expression`, { entry: -1 });
  return field.entries.map((expression, i) => [lines[i].split("=")[0].trim(), expression]);
}

/** @param {ReturnType<typeof systemFields>} fields */
function readFields({ name, definitions, ...lists }) {
  const entries = Object.entries(lists).map(([key, field]) => [key, field.entries]);
  const given = [
    ...entries,
    ["definitions", readDefinitions(definitions)],
    ["name", name.text.trim()],
  ];
  return Object.fromEntries(given.filter(([, value]) => value.length));
}

/**
 * A JSON file is a request of its own, or an exported witness set. Its text goes out unchanged,
 * because parsing would round long numbers.
 * @param {string} text
 * @param {Record<string, string>} settings
 * @returns {[Blob, Record<string, string>]} The body and the parameters.
 */
function readFile(text, settings) {
  if (!/^\s*\{\s*"/.test(text)) return [new Blob([text], { type: "text/plain" }), settings];
  const isWitnessSet = /"format"\s*:/.test(text) && !/"witness_set"\s*:/.test(text);
  const { name = null, ...others } = settings;
  const body = isWitnessSet ? `{"name": ${JSON.stringify(name)}, "witness_set": ${text}}` : text;
  return [new Blob([body], { type: "application/json" }), others];
}

export function systemForm() {
  const fields = systemFields();
  const file = new Field("File", "as your program saved it, or a bare list of polynomials", {
    rows: 10,
  });
  const purpose = html(
    "select",
    { "aria-label": "Purpose" },
    html("option", { value: "hypersurfaces" }, "as a hypersurface, for its Newton polytope"),
    html("option", { value: "varieties" }, "as a variety, for tropical membership"),
  );
  const stage = new Stage();
  const element = card("A new system");
  const picker = acceptFiles(element, (text, fileName) => {
    setMode("File");
    file.text = text;
    fields.name.text = fileName.replace(/\.\w+$/, "");
  });

  const mapFields = html(
    "details",
    {},
    html("summary", {}, "A map, or definitions"),
    html(
      "div",
      {},
      [fields.definitions, fields.map, fields.coordinates].map((field) => field.element),
    ),
  );
  const panes = {
    Fields: html(
      "div",
      { class: "stack" },
      fields.variables.element,
      fields.equations.element,
      mapFields,
    ),
    File: html(
      "div",
      { class: "stack" },
      file.element,
      picker,
      html(
        "small",
        {},
        "Macaulay2, Bertini, PHCpack, Singular, gfan, msolve, Julia, SymPy, Sage, Mathematica, Maple, JSON or an exported witness set.",
      ),
    ),
  };
  const tabs = Object.keys(panes).map((mode) =>
    html(
      "button",
      { type: "button", class: "small", value: mode, click: () => setMode(mode) },
      mode === "File" ? "Paste or drop a file" : "Type it in",
    ),
  );
  /** @param {string} mode */
  function setMode(mode) {
    for (const [key, pane] of Object.entries(panes)) pane.hidden = key !== mode;
    for (const tab of tabs) tab.ariaPressed = String(tab.value === mode);
  }

  const register = () =>
    stage.run(async (wait) => {
      const { name, eliminate } = fields;
      const collection = purpose.value;
      const settings = Object.entries({
        name: name.text.trim(),
        eliminate: eliminate.entries.join(","),
      });
      const isFile = panes.Fields.hidden;
      const [body, parameters] = isFile
        ? readFile(file.text, Object.fromEntries(settings.filter(([, value]) => value)))
        : [readFields(fields), {}];
      try {
        const { id } = await post(`v1/${collection}`, body, parameters);
        requireDone(await wait(id));
        location.hash = `#/${collection}/${id}`;
      } catch (error) {
        blame(error, isFile ? { name, eliminate, body: file } : fields);
      }
    });

  const submit = html("button", { class: "primary" }, "Register");
  element.append(
    html("div", { class: "row" }, ...tabs),
    form(
      register,
      Object.values(panes),
      html("div", { class: "row" }, fields.eliminate.element, fields.name.element),
      html("div", { class: "row" }, submit, purpose),
    ),
    stage.element,
  );
  setMode("Fields");

  return {
    element,
    /**
     * @param {System} system
     * @param {string} collection
     */
    load({ name = "", definitions = [], ...lists }, collection) {
      setMode("Fields");
      purpose.value = collection;
      fields.name.text = name;
      fields.definitions.text = definitions.map((pair) => pair.join(" = ")).join("\n");
      for (const key of /** @type {const} */ ([
        "variables",
        "equations",
        "eliminate",
        "map",
        "coordinates",
      ])) {
        fields[key].text = (lists[key] ?? []).join(fields[key].pattern === LINES ? "\n" : ", ");
      }
      mapFields.open = Boolean(lists.map);
      submit.focus();
    },
  };
}
