// What a user does on the page, in a line each.

import { readFile } from "node:fs/promises";

export const SEXTIC = {
  name: "sextic",
  variables: ["x", "y", "t"],
  equations: ["x*y*t-(x-y-t)^2+3*x+t", "x+y^2+t^2"],
  eliminate: ["t"],
};

export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const field = (page, label) =>
  page.getByRole("textbox", { name: new RegExp(`^${label}\\b`) });
export const see = (scope, text) => scope.getByText(text).first().waitFor();
export const fact = (scope, term) => scope.locator(`dt:text-is("${term}") + dd`).textContent();
export const selection = (input) =>
  input.evaluate(({ value, selectionStart, selectionEnd }) => [
    selectionStart,
    value.slice(selectionStart, selectionEnd),
  ]);

export async function registerExample(page, title) {
  await page.getByRole("button", { name: title }).click();
  await page.locator("button:focus", { hasText: "Register" }).waitFor();
  await page.keyboard.press("Enter");
  await see(page, "Asked so far");
}

/** Registers a hypersurface behind the page's back, and opens its link. */
export async function open(page, system) {
  const reply = await page.request.post("/v1/hypersurfaces?wait=60", { data: system });
  await page.goto(`/#/hypersurfaces/${(await reply.json()).id}`);
  await see(page, "Asked so far");
}

export async function ask(page, direction) {
  await field(page, "Direction").fill(direction);
  await press(page, "Ask");
}

export async function download(page, scope, label) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(scope, `↓ ${label}`)]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

export async function drop(target, name, bytes) {
  const dataTransfer = await target.evaluateHandle(
    (_, file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(file.bytes)], file.name));
      return transfer;
    },
    { name, bytes: [...bytes] },
  );
  await target.dispatchEvent("drop", { dataTransfer });
}
