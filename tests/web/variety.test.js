import assert from "node:assert/strict";
import { pageTests } from "./harness.js";
import { ask, card, download, drop, fact, field, press, registerExample, see } from "./steps.js";

const test = pageTests();

test("the paper's curve has a false positive by projections, and none by degeneration", async (page) => {
  await registerExample(page, "Space curve I");
  assert.equal(await fact(page, "Dimension"), "1");
  await ask(page, "1, 1, -1");
  await see(page, "(1, 1, −1) lies in the tropical variety");
  await ask(page, "1, 1, 1");
  await see(page, "(1, 1, 1) does not lie in");

  await page.getByText("Options").click();
  await page.getByLabel("Method").selectOption("none");
  await press(page, "Ask");
  await see(page, "(1, 1, 1) lies in");
  assert.equal(await card(page, "Test membership").locator("tbody tr").count(), 3);
  await see(page, "true may be a false positive");
  await page.getByLabel("Method").selectOption("matrix");
  await field(page, "Monomial change").fill("1 1 1\n0 1 0\n0 0 1");
  await press(page, "Ask");
  await see(page, "(1, 1, 1) does not lie in");
  await page.reload();
  await see(page, "(1, 1, 1) does not lie in");
});

test("a batch of memberships links to each verdict", async (page) => {
  await registerExample(page, "Space curve J");
  await field(page, "Directions").fill("1 1 1\n1 1 -1");
  await press(page, "Ask all");
  await see(page, "2 of 2 answered");
  await page.reload();
  await see(page, "2 of 2 answered");
  assert.deepEqual(await page.locator("td + td").allTextContents(), ["a member", "not a member"]);
  await page.getByRole("link", { name: "(1, 1, 1)" }).click();
  await see(page, "(1, 1, 1) lies in");
  await card(page, "Asked so far").getByText("Directions").click();
  await see(card(page, "Asked so far"), "not a member");
});

test("a variety's witness set can be dropped in again", async (page) => {
  await registerExample(page, "Space curve J");
  const { name, text } = await download(page, page, "Witness set");
  await page.getByRole("link", { name: "Systems" }).click();
  await drop(card(page, "A new system"), name, Buffer.from(text));
  await field(page, "File").waitFor();
  await page.getByLabel("Purpose").selectOption("varieties");
  await press(page, "Register");
  await ask(page, "1 1 1");
  await see(page, "(1, 1, 1) lies in");
});
