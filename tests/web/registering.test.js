import assert from "node:assert/strict";
import { pageTests } from "./harness.js";
import {
  SEXTIC,
  ask,
  card,
  download,
  drop,
  fact,
  field,
  open,
  press,
  see,
  selection,
} from "./steps.js";

const test = pageTests();

test("a fault is shown at its place, counted in characters", async (page) => {
  await field(page, "Variables").fill("𝑥, y");
  await field(page, "Equations").fill("𝑥 - y\n\n  𝑥 +* y");
  await press(page, "Register");
  await see(page, "Equations, line 3, column 6: expected a number");
  assert.deepEqual(await selection(field(page, "Equations")), [14, "*"]);
  assert.equal(await page.locator("mark").textContent(), "*");
});

test("faults in names and definitions go to their fields", async (page) => {
  await field(page, "Variables").fill("x_(1,2) y");
  await field(page, "Equations").fill("f - y");
  await page.getByText("A map, or definitions").click();
  await field(page, "Definitions").fill("g = y\nf");
  await press(page, "Register");
  await see(page, "write f as name = expression");
  await field(page, "Definitions").fill("g = y\nf = x_(1,2) + ?");
  await press(page, "Register");
  await see(page, "Definitions, line 2, column 15");
  await field(page, "Definitions").fill("f = x_(1,2)");
  await field(page, "Eliminate").fill("y, q");
  await press(page, "Register");
  await see(page, "q is not one of the variables");
  assert.deepEqual(await selection(field(page, "Eliminate")), [3, "q"]);
});

test("a job that fails leaves the form as it was", async (page) => {
  await field(page, "Variables").fill("x y z");
  await field(page, "Equations").fill("x - y\ny - z^2");
  await press(page, "Register");
  assert.match(await card(page, "A new system").getByRole("alert").textContent(), /dimension 1/);
  assert.equal(await field(page, "Variables").inputValue(), "x y z");
});

test("another tool's file is read, with its faults marked and its reading shown", async (page) => {
  const text = "R = QQ[u,v]; -- a circle\r\nI = ideal(u^2 + * v^2 - 1)\r\n";
  await drop(card(page, "A new system"), "circle.m2", Buffer.from(`\ufeff${text}`, "utf16le"));
  await field(page, "File").waitFor();
  await press(page, "Register");
  await see(page, "File, line 2, column 17");
  assert.equal((await selection(field(page, "File")))[1], "*");
  await page.keyboard.press("Delete");
  await page.getByText("A map, or definitions").click();
  await field(page, "Map").fill("u + v\nu*v");
  await press(page, "Register");
  assert.equal(await fact(page, "Read as"), "macaulay2");
  assert.equal(await page.locator("h1").textContent(), "circle");
  await page.getByText("The system as it was understood").click();
  await see(page, /variables +u, v.*map +u \+ v/s);
});

test("a system that came as JSON is shown too", async (page) => {
  await open(page, SEXTIC);
  await page.getByText("The system as it was understood").click();
  await see(page, /equation +x\+y\^2\+t\^2\s+eliminate +t/);
});

test("an exported witness set can be dropped in again", async (page) => {
  await open(page, SEXTIC);
  const { name, text } = await download(page, page, "Witness set");
  await page.getByRole("link", { name: "Systems" }).click();
  await drop(card(page, "A new system"), name, Buffer.from(text));
  await field(page, "File").waitFor();
  await press(page, "Register");
  await ask(page, "3 2");
  await see(page, "exposes the vertex (2, 4)");
  assert.equal(await fact(page, "Degree"), "6");
});

test(
  "a user's text stays text",
  async (page) => {
    const name = '<img src="x"><b>bold</b>';
    await open(page, { ...SEXTIC, name });
    assert.equal(await page.locator("h1").textContent(), name);
    await ask(page, "<i>1</i>, 2");
    assert.equal(await page.locator("mark").textContent(), "<i>1</i>");
    await page.getByRole("link", { name: "Systems" }).click();
    await page.getByRole("link", { name }).waitFor();
    assert.equal(await page.locator("main img").count(), 0);
    const markup = page.evaluate(() => (document.createElement("p").innerHTML = "<b></b>"));
    await assert.rejects(markup, /TrustedHTML/);
  },
  { expectedFault: /TrustedHTML/ },
);

test("deleting asks first, and the link then says that nothing is there", async (page) => {
  await open(page, SEXTIC);
  const link = page.url();
  page.once("dialog", (dialog) => dialog.dismiss());
  await press(page, "Delete");
  await page.reload();
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Delete");
  await see(page, "A new system");
  await page.goto(link);
  assert.match(await page.getByRole("alert").textContent(), /no hypersurface/);
});

test("the API browser shows routes and their fields", async (page) => {
  await page.getByRole("link", { name: "API" }).click();
  await page.getByText("Ask which face a direction exposes").click();
  await page.getByText("QueryRequest").click();
  assert.match(await page.getByRole("row", { name: /^max_tracks/ }).textContent(), /integer/);
});
