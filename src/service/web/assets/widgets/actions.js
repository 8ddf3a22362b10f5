// Forms, links to resources, downloads and paged lists.

/** @import {Child} from "../dom.js" */
import { html, table } from "../dom.js";
import { get, request } from "../server.js";
import { Stage } from "./stage.js";

/**
 * @param {() => unknown} onSubmit
 * @param {...Child} children
 */
export function form(onSubmit, ...children) {
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    onSubmit();
  }
  return html("form", { class: "stack", submit }, children);
}

/** @type {(label: string, click: () => unknown) => HTMLButtonElement} */
export const smallButton = (label, click) =>
  html("button", { type: "button", class: "small", click }, label);

/**
 * @param {string} label
 * @param {boolean} checked
 */
export function checkbox(label, checked) {
  const input = html("input", { type: "checkbox", checked });
  return { input, element: html("label", { class: "inline" }, input, label) };
}

/**
 * Makes the address bar lead to a resource that is on view already.
 * @param {string} resource Its path under /v1.
 */
export function showAddress(resource) {
  if (location.hash !== `#/${resource}`) history.pushState(null, "", `#/${resource}`);
}

/**
 * @param {string} resource
 * @param {string} file
 */
async function download(resource, file) {
  const response = await request("GET", `v1/${resource}${file && "/"}${file}`);
  const name = /filename="(.+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  const extension = response.headers.get("Content-Type")?.includes("json") ? "json" : "txt";
  const fallback = file.includes(".") ? file : `${file || "answers"}.${extension}`;
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: name ?? fallback }).click();
  URL.revokeObjectURL(href);
}

/**
 * A button that copies the link to a resource, and one for each of its files. A plain link could
 * not send the token.
 * @param {string} resource Its path under /v1.
 * @param {Record<string, string>} files By label, the path of each under the resource; "" is the
 *   resource itself.
 * @param {...Child} more
 */
export function toolbar(resource, files, ...more) {
  const stage = new Stage();
  const link = new URL(`#/${resource}`, location.href).href;
  async function copyLink() {
    // Browsers withhold the clipboard from pages on plain HTTP, so the link is shown as well.
    const copied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    return html(
      "p",
      { class: "quiet", role: "status" },
      copied && "Copied ",
      html("a", { href: link }, link),
    );
  }
  const downloads = Object.entries(files).map(([label, file]) =>
    smallButton(`↓ ${label}`, () => stage.run(() => download(resource, file))),
  );
  const copy = smallButton("Copy link", () => stage.run(copyLink));
  return [html("div", { class: "row" }, copy, downloads, more), stage.element];
}

/**
 * A collection as a table, one page at a time.
 * @param {string} path
 * @param {string[]} headings
 * @param {(item: any) => Child[]} toRow
 */
export function pagedTable(path, headings, toRow) {
  /** @type {Child[][]} */
  const rows = [];
  const stage = new Stage();
  /** @param {string} query */
  const load = (query) =>
    stage.run(async () => {
      const page = await get(path + query);
      rows.push(...page.items.map(toRow));
      if (!rows.length) return html("p", { class: "quiet" }, "None yet.");
      const more = smallButton("Show more", () => {
        more.disabled = true;
        load(`?after=${page.next}`);
      });
      return [table(headings, rows), page.next && html("div", {}, more)];
    });
  load("");
  return stage.element;
}

/**
 * @param {Record<string, string>} formats By label.
 * @returns {Record<string, string>} Files for `toolbar`.
 */
export function exportFiles(formats) {
  return Object.fromEntries(
    Object.entries(formats).map(([label, format]) => [label, `export?format=${format}`]),
  );
}
