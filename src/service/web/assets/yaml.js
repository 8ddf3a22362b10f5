// Reads the block style in which the server writes its OpenAPI document. It is no general parser:
// there are no anchors, tags, comments or folded lines.

const QUOTED = String.raw`'(?:[^']|'')*'|"(?:[^"\\]|\\.)*"`;
const ENTRY = new RegExp(String.raw`^(${QUOTED}|[^'"].*?):(?: (.*))?$`);
const ITEM = /^-( |$)/;
const LITERAL = /^(null|true|false|\[\]|\{\}|-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?|".*")$/;

/** @param {string} line */
const indentOf = (line) => line.search(/\S/);

/**
 * @param {string} text
 * @returns {unknown}
 */
function scalar(text) {
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  return LITERAL.test(text) ? JSON.parse(text) : text;
}

/**
 * @param {string} text
 * @returns {unknown}
 */
export function readYaml(text) {
  const lines = text.trimEnd().split("\n");
  let at = 0;

  /** @param {number} indent */
  const rest = (indent) =>
    at < lines.length && indentOf(lines[at]) === indent ? lines[at].slice(indent) : "";

  /**
   * The value that follows a key or a dash at `indent`.
   * @param {string} inline
   * @param {number} indent
   */
  function value(inline, indent) {
    if (!/^\|[-+]?$/.test(inline)) return inline ? scalar(inline) : block();
    const start = at;
    while (at < lines.length && (!lines[at] || indentOf(lines[at]) > indent)) at++;
    const literal = lines.slice(start, at).map((line) => line.slice(indent + 2));
    return literal.join("\n") + (inline === "|-" ? "" : "\n");
  }

  /** @param {number} indent */
  function sequence(indent) {
    const items = [];
    while (ITEM.test(rest(indent))) {
      const inline = rest(indent).slice(2);
      const isNested = ITEM.test(inline) || ENTRY.test(inline);
      // Without its dash, a nested collection is an ordinary block.
      if (isNested) lines[at] = " ".repeat(indent + 2) + inline;
      else at++;
      items.push(isNested ? block() : value(inline, indent));
    }
    return items;
  }

  /** @param {number} indent */
  function mapping(indent) {
    const entries = [];
    for (let entry; (entry = ENTRY.exec(rest(indent)));) {
      at++;
      entries.push([scalar(entry[1]), value(entry[2] ?? "", indent)]);
    }
    return Object.fromEntries(entries);
  }

  /** @returns {unknown} */
  function block() {
    const indent = indentOf(lines[at] ?? "");
    return ITEM.test(rest(indent)) ? sequence(indent) : mapping(indent);
  }

  const document = block();
  if (at < lines.length) throw new Error(`line ${at + 1} of the API document cannot be read`);
  return document;
}
