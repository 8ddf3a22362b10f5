// The API browser: the server's OpenAPI document as a page.

/** @import {Child} from "../dom.js" */
/** @import {OpenApi, Operation, Schema, Content} from "../types.js" */
import { card, disclosure, html, prose, table } from "../dom.js";
import { getText } from "../server.js";
import { readYaml } from "../yaml.js";

export async function referenceView() {
  const api = /** @type {OpenApi} */ (readYaml(await getText("openapi.yaml")));
  const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  const groups = [...new Set(operations.map(({ tags }) => tags[0]))].map((tag) => {
    const entries = operations
      .filter(({ tags }) => tags[0] === tag)
      .map((operation) => {
        const summary = [
          html("span", { class: `method ${operation.method}` }, operation.method.toUpperCase()),
          html("code", {}, operation.path),
          html("span", { class: "quiet" }, operation.summary),
        ];
        return disclosure(summary, () => describeOperation(api, operation));
      });
    return card(tag[0].toUpperCase() + tag.slice(1), entries);
  });
  return html(
    "div",
    { class: "stack reference" },
    html(
      "header",
      {},
      html("h1", {}, "The HTTP interface"),
      html("p", { class: "lead" }, prose(api.info.description)),
      html("a", { href: "openapi.yaml" }, `openapi.yaml, version ${api.info.version}`),
    ),
    groups,
  );
}

/**
 * @param {OpenApi} api
 * @param {Operation} operation
 */
function describeOperation(api, { description, parameters, requestBody, responses }) {
  /** @param {Content} content */
  const bodies = (content = {}) =>
    Object.entries(content).map(([type, { schema }]) =>
      html("div", {}, html("code", {}, type), " ", schema && describeSchema(api, schema)),
    );
  const rows = parameters?.map((parameter) => [
    html("code", {}, parameter.name),
    parameter.in,
    describeSchema(api, parameter.schema),
    prose(parameter.description ?? ""),
  ]);
  const replies = Object.entries(responses).map(([status, reply]) => [
    status,
    [prose(reply.description), bodies(reply.content)],
  ]);
  return [
    description && html("p", {}, prose(description)),
    rows && table(["Parameter", "In", "Type", "Meaning"], rows),
    requestBody && [html("h3", {}, "Request"), bodies(requestBody.content)],
    table(["Status", "Reply"], replies),
  ];
}

/**
 * Named schemas open on demand, so one that contains itself is harmless.
 * @param {OpenApi} api
 * @param {Schema} schema
 * @returns {Child}
 */
function describeSchema(api, schema) {
  if (schema.$ref) {
    const [name, named] = resolve(api, schema.$ref);
    return disclosure(name, () => [
      named.description && html("p", {}, prose(named.description)),
      describeSchema(api, named),
      named.examples?.map((example) => html("pre", {}, JSON.stringify(example))),
    ]);
  }
  if (schema.oneOf) {
    return schema.oneOf.map((choice, index) => [index > 0 && " or ", describeSchema(api, choice)]);
  }
  if (schema.enum) return schema.enum.map((value) => [html("code", {}, String(value)), " "]);
  if (schema.items) return ["list of ", describeSchema(api, schema.items)];
  if (!schema.properties && !schema.allOf) return [schema.type ?? "any"].flat().join(" or ");
  const parts = partsOf(api, schema);
  const rows = parts.flatMap(({ properties = {}, required = [] }) =>
    Object.entries(properties).map(([name, field]) => [
      [html("code", {}, name), required.includes(name) && html("small", {}, " required")],
      describeSchema(api, field),
      prose(field.description ?? field.oneOf?.[0].description ?? ""),
    ]),
  );
  const choices = parts.filter((part) => part.oneOf).map((part) => describeSchema(api, part));
  return [table(["Field", "Type", "Meaning"], rows), choices];
}

/**
 * @param {OpenApi} api
 * @param {string} reference
 * @returns {[string, Schema]}
 */
function resolve(api, reference) {
  const name = reference.slice(reference.lastIndexOf("/") + 1);
  return [name, api.components.schemas[name]];
}

/**
 * @param {OpenApi} api
 * @param {Schema} schema
 * @returns {Schema[]}
 */
function partsOf(api, schema) {
  if (schema.$ref) return partsOf(api, resolve(api, schema.$ref)[1]);
  return schema.allOf?.flatMap((part) => partsOf(api, part)) ?? [schema];
}
