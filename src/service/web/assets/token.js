// The access token, which stays in this browser, and the dialog that asks for it.

import { html } from "./dom.js";

const STORAGE_KEY = "newton-oracle-token";

/** @type {Promise<boolean> | undefined} */
let question;

export const storedToken = () => localStorage.getItem(STORAGE_KEY) ?? "";

/**
 * Tells whether a token was entered. Requests that are refused together share one dialog.
 * @param {string} reason
 */
export function askForToken(reason) {
  question ??= new Promise((resolve) => {
    const input = html("input", {
      type: "password",
      autocomplete: "off",
      pattern: "\\s*[!-~]*\\s*",
    });
    input.value = storedToken();
    /** @param {Event} event */
    const submit = (event) => {
      event.preventDefault();
      localStorage.setItem(STORAGE_KEY, input.value.trim());
      dialog.close("saved");
    };
    const close = () => {
      dialog.remove();
      question = undefined;
      resolve(dialog.returnValue === "saved");
    };
    /** @type {HTMLDialogElement} */
    const dialog = html(
      "dialog",
      { "aria-label": "Access token", close },
      html(
        "form",
        { class: "stack", submit },
        html("h2", {}, "Access token"),
        html("p", {}, reason),
        html("label", {}, "Token", input),
        html(
          "p",
          { class: "quiet" },
          "The server's owner makes one with ",
          html("code", {}, "newton-oracle token create NAME"),
          ". This browser keeps it until you save an empty one.",
        ),
        html(
          "div",
          { class: "row" },
          html("button", { class: "primary" }, "Save"),
          html("button", { type: "button", click: () => dialog.close() }, "Cancel"),
        ),
      ),
    );
    document.body.append(dialog);
    dialog.showModal();
  });
  return question;
}
