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

/**
 * The fields of a request, without those that are empty.
 * @param {Record<string, Field>} fields
 * @returns {Record<string, unknown>}
 */
function readFields({ name, definitions, ...lists }) {
  const given = [
    ["name", name.text.trim()],
    ["definitions", definitions ? readDefinitions(definitions) : []],
    ...Object.entries(lists).map(([key, field]) => [key, field.entries]),
  ];
  return Object.fromEntries(given.filter(([, value]) => value.length));
}

/**
 * A JSON file is a request of its own, or an exported witness set. Its text goes out unchanged,
 * because parsing would round long numbers.
 * @param {string} text
 * @param {Record<string, unknown>} settings
 * @returns {[Blob, Record<string, string>]} The body and the parameters.
 */
function readFile(text, settings) {
  const { name, ...lists } = settings;
  const others = Object.fromEntries(
    Object.entries(lists).map(([key, list]) => [key, JSON.stringify(list)]),
  );
  if (!/^\s*\{\s*"/.test(text)) {
    return [
      new Blob([text], { type: "text/plain" }),
      name ? { ...others, name: String(name) } : others,
    ];
  }
  const isWitnessSet = /"format"\s*:/.test(text) && !/"witness_set"\s*:/.test(text);
  const body = isWitnessSet
    ? `{"name": ${JSON.stringify(name ?? null)}, "witness_set": ${text}}`
    : text;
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
    Fields: html("div", { class: "stack" }, fields.variables.element, fields.equations.element),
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
    fields.definitions.element.hidden = mode === "File";
    for (const tab of tabs) tab.ariaPressed = String(tab.value === mode);
  }

  const register = () =>
    stage.run(async (wait) => {
      const { name, eliminate, map, coordinates } = fields;
      const beside = { name, eliminate, map, coordinates };
      const collection = purpose.value;
      const isFile = panes.Fields.hidden;
      const [body, parameters] = isFile
        ? readFile(file.text, readFields(beside))
        : [readFields(fields), {}];
      try {
        const { id } = await post(`v1/${collection}`, body, parameters);
        requireDone(await wait(id));
        location.hash = `#/${collection}/${id}`;
      } catch (error) {
        blame(error, isFile ? { ...beside, body: file } : fields);
      }
    });

  const submit = html("button", { class: "primary" }, "Register");
  element.append(
    html("div", { class: "row" }, ...tabs),
    form(
      register,
      Object.values(panes),
      mapFields,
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
