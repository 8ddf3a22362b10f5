// Takes a text file from a picker or from a drop.

import { html } from "../dom.js";

/**
 * UTF-16 by its byte-order mark or its zero bytes, else UTF-8 if it is valid, else Latin-1.
 * @param {Uint8Array} bytes
 */
export function decodeText(bytes) {
  const [first, second] = bytes;
  if (first === 0 || (first === 0xfe && second === 0xff))
    return new TextDecoder("utf-16be").decode(bytes);
  if (second === 0 || (first === 0xff && second === 0xfe))
    return new TextDecoder("utf-16le").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

/**
 * Makes `target` take dropped files, and gives a picker that does the same.
 * @param {HTMLElement} target
 * @param {(text: string, name: string) => void} onText
 */
export function acceptFiles(target, onText) {
  /** @param {File | undefined} file */
  async function read(file) {
    if (file) onText(decodeText(new Uint8Array(await file.arrayBuffer())), file.name);
  }
  target.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    target.classList.add("dropping");
  });
  target.addEventListener("dragleave", () => target.classList.remove("dropping"));
  target.addEventListener("drop", (event) => {
    target.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    read(event.dataTransfer.files[0]);
  });
  const picker = html("input", { type: "file", "aria-label": "Open a file" });
  picker.addEventListener("change", () => read(picker.files?.[0]));
  return picker;
}
