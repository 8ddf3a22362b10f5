import assert from "node:assert/strict";
import { pageTests } from "./harness.js";
import { ask, download, press, registerExample, see } from "./steps.js";

const test = pageTests({ writer: [], reader: ["--read-only"] });

async function enterToken(page, token) {
  await page.getByRole("dialog").getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

test("the page asks for a token until it has a good one, and then keeps it", async (page, {
  tokens,
}) => {
  await see(page, "This server needs a token");
  assert.equal(await page.getByRole("dialog").count(), 1);
  await enterToken(page, "wrong");
  await see(page, "The server refused this token");
  await enterToken(page, ` ${tokens.writer} `);
  await see(page, "None yet");
  await registerExample(page, "Plane sextic");
  await ask(page, "3, 2");
  await see(page, "exposes the vertex (2, 4)");
  await page.reload();
  assert.match((await download(page, page, "Summary")).text, /the vertex \(2, 4\)/);
  assert(!page.url().includes(tokens.writer));

  await press(page, "Token");
  await enterToken(page, tokens.reader);
  await see(page, "4 paths to the target of y");
  await press(page, "Find the polytope");
  assert.match(await page.getByRole("alert").textContent(), /read/);
});

test("without a token, the refusal is shown and the API browser still opens", async (page) => {
  await press(page, "Cancel");
  assert.match(await page.getByRole("alert").first().textContent(), /token/i);
  await page.goto("/#/api");
  await see(page, "Register a hypersurface");
});
