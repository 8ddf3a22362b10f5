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
  registerExample,
  see,
} from "./steps.js";

const test = pageTests();

const positions = (shapes) => shapes.evaluateAll((all) => all.map((shape) => shape.outerHTML));

test("the sextic goes from the example to its answer, paths and summary", async (page) => {
  await registerExample(page, "Plane sextic");
  await ask(page, "(3, 2)");
  await see(page, "(3, 2) exposes the vertex (2, 4)");
  assert.equal(await fact(page, "β"), "(2, 4, 0)");
  await see(page, "2 paths to the target of x");
  await see(page, "4 paths to the target of y");

  const centres = (selector) =>
    page
      .locator(selector)
      .evaluateAll((all) => all.map(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value]));
  await page.getByRole("slider").fill("0");
  await see(page, "log t = 0.00");
  assert.deepEqual(await centres(".head"), await centres(".start"));
  await press(page, "Play");
  await page.getByRole("button", { name: "Play" }).waitFor();
  const [[x, y]] = await centres(".target");
  const arrived = (await centres(".head")).filter(([u, v]) => Math.hypot(u - x, v - y) < 1);
  assert.equal(arrived.length, 2);

  await page.getByText("Summary", { exact: true }).click();
  await see(page, "Fates give beta");
  assert.match((await download(page, page, "SVG animation")).text, /^<svg/);
});

test("options reach the server, and bad ones their fields", async (page) => {
  await open(page, SEXTIC);
  await ask(page, "1");
  await see(page, /^Direction: .*give 2/);
  await page.getByText("Options").click();
  await field(page, "Epsilon").fill("tiny");
  await ask(page, "−1/2, 0");
  await see(page, "Epsilon: this is not a number");
  await field(page, "Epsilon").fill("");
  await page.getByLabel("Also find one vertex").check();
  await press(page, "Ask");
  await see(page, "(−1/2, 0) exposes a face with minimum (0, 2)");
  assert.match(await fact(page, "One vertex"), /^\(0, [24]\)$/);
  await field(page, "Max tracks").fill("1");
  await field(page, "Step resolution").fill("1.01");
  await ask(page, "3, 2");
  await see(page, "(3, 2) is undecided");
});

test("the fan takes clicks and keys, and the polygon shows the face", async (page) => {
  await open(page, SEXTIC);
  await press(page, "Find the polytope");
  assert.equal(await fact(page, "Lattice points"), "17");
  assert.equal(await page.locator(".lattice").count(), 17);
  const fan = page.getByRole("group", { name: "The normal fan" });
  const { width } = await fan.boundingBox();
  await fan.click({ position: { x: width / 2 - 60, y: width / 2 + 60 } });
  await see(page, "(−1, −1) exposes the vertex (1, 0)");
  assert.equal(
    await page.locator(".cone.exposed").getAttribute("aria-label"),
    "Ask in the cone of (1, 0)",
  );
  await page.getByRole("button", { name: "Ask the ray (2, 1)" }).press("Enter");
  await see(page, "(2, 1) exposes a face");
  assert.equal(await page.locator(".vertex.exposed").count(), 2);
  await page.getByRole("button", { name: "Ask in the cone of (0, 2)" }).press(" ");
  await see(page, "exposes the vertex (0, 2)");
  const file = await download(page, page, "CSV");
  assert.equal(file.name, "polytope.csv");
  assert.match(file.text, /^2,4$/m);
});

test("polytopes that are a segment or a point are drawn too", async (page) => {
  const cases = [
    [["x", "y"], "x^3 - y^2", 2],
    [["x", "y"], "x*y", 1],
    [["x", "y", "z"], "x*y - z", 2],
    [["x", "y", "z"], "x + y + z", 3],
  ];
  for (const [variables, equation, vertices] of cases) {
    await open(page, { name: equation, variables, equations: [equation] });
    await see(page, equation);
    await press(page, "Find the polytope");
    await ask(page, variables.map(() => 0).join(" "));
    await page.locator(".vertex.exposed").first().waitFor();
    assert.equal(await page.locator(".vertex.exposed").count(), vertices, equation);
    assert.doesNotMatch(await page.locator("main").innerHTML(), /NaN/);
  }
});

test("the discriminant's cube turns, and a click on a face asks its normal", async (page) => {
  await registerExample(page, "Quartic discriminant");
  await press(page, "Find the polytope");
  assert.equal(await fact(page, "Vertices"), "8");
  const [solid, edges] = [page.locator(".solid"), page.locator(".solid .edge")];
  assert.equal(await edges.count(), 12);
  const first = await positions(edges);
  await solid.press("ArrowLeft");
  const second = await positions(edges);
  assert.notDeepEqual(second, first);
  await solid.dragTo(solid, { targetPosition: { x: 250, y: 230 } });
  assert.notDeepEqual(await positions(edges), second);
  assert.equal(await field(page, "Direction").inputValue(), "");
  await solid.click();
  await see(page, "exposes a face");
  assert.equal(await page.locator(".vertex.exposed").count(), 4);
});

test("a polytope of dimension 4 is projected", async (page) => {
  await open(page, { variables: ["a", "b", "c", "d"], equations: ["a*b + b^2 + c + d^3 + 1"] });
  await press(page, "Find the polytope");
  await see(page, "A projection from dimension 4");
  const before = await positions(page.locator(".edge"));
  await page.getByLabel("Axis 3").selectOption("d");
  assert.notDeepEqual(await positions(page.locator(".edge")), before);
  assert.equal(await page.locator(".edge").count(), 6);
});

test("a long search shows its progress, can be cancelled, and keeps to a budget", async (page) => {
  const variables = [..."abcdefghijklmnop"];
  await open(page, {
    variables,
    equations: ["(a+b+c+d)*(e+f+g+h)*(i+j+k+l)*(m+n+o+p)*(a+e+i+m)*(b+g+l+n)*(c+h+j+p) + 1"],
  });
  await press(page, "Find the polytope");
  await see(page, /vert(ex|ices) from/);
  await press(page, "Cancel");
  await see(page, "The job was cancelled");
  await page.getByText("Budget and symmetries").click();
  await field(page, "Stop after").fill("0.1");
  await press(page, "Find the polytope");
  await see(page, "The search is not complete");
});

test("the polynomial is typeset, and brings the polygon with it", async (page) => {
  await open(page, { variables: ["t"], map: ["t^2/2", "t^3"], coordinates: ["x", "y"] });
  await press(page, "Interpolate the polynomial");
  const text = await page.locator(".polynomial").textContent();
  assert.equal(text.replace(/\s/g, ""), "8x3−y2");
  await see(page, "Its normal fan");
  assert.match((await download(page, card(page, "Polynomial"), "SymPy")).text, /8\*x\*\*3/);
});

test("the effort figure has a ray for each direction, and marks the five walls", async (page) => {
  await open(page, SEXTIC);
  await press(page, "Find the polytope");
  await see(page, "Its normal fan");
  await press(page, "Draw effort against direction");
  await see(page, "Each ray is as long");
  assert.equal(
    await page.locator(".effort").count(),
    await card(page, "Many directions").locator("tbody tr").count(),
  );
  assert.equal(await page.locator(".effort.on-wall").count(), 5);
});

test("a file of directions is answered in order", async (page) => {
  await open(page, SEXTIC);
  const batch = card(page, "Many directions");
  await drop(batch, "directions.csv", Buffer.from("x;y\r\n3;2\r\n-1;-1\r\n"));
  await page.waitForFunction(() => document.querySelector("textarea[required]").value);
  await press(page, "Ask all");
  await see(batch, "2 of 2 answered");
  assert.deepEqual(await batch.locator("td").allTextContents(), [
    "(3, 2)",
    "the vertex (2, 4)",
    "(−1, −1)",
    "the vertex (1, 0)",
  ]);
  assert.equal(JSON.parse((await download(page, batch, "Answers")).text).queries.length, 2);
  await field(page, "Directions").fill("3 2\n1 oops");
  await press(page, "Ask all");
  await see(batch, "Directions, line 2, column 3");
});

test(
  "every resource has a link that opens it in another tab",
  async (page) => {
    await open(page, SEXTIC);
    await ask(page, "3, 2");
    await press(page, "Interpolate the polynomial");
    await field(page, "Directions").fill("1 0");
    await press(page, "Ask all");
    const sights = {
      "Ask the oracle": "exposes the vertex (2, 4)",
      "Newton polytope": "Its normal fan",
      Polynomial: "16 terms",
      "Many directions": "1 of 1 answered",
    };
    for (const [title, sight] of Object.entries(sights)) {
      await press(card(page, title), "Copy link");
      await see(card(page, title), "Copied");
      const tab = await page.context().newPage();
      await tab.goto(await page.evaluate(() => navigator.clipboard.readText()));
      await see(tab, sight);
      await tab.close();
    }
    await card(page, "Asked so far").getByText("Directions").click();
    await card(page, "Asked so far")
      .getByRole("link", { name: "(1, 0)", exact: true })
      .last()
      .click();
    await see(page, "(1, 0) exposes the vertex (4, 0)");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

test(
  "the keyboard alone gets an answer on a narrow screen",
  async (page) => {
    async function tabTo(target) {
      for (let presses = 0; presses < 60; presses++) {
        if (await target.evaluate((element) => element === document.activeElement)) return;
        await page.keyboard.press("Tab");
      }
      assert.fail(`Tab never reaches ${target}`);
    }
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    await tabTo(page.getByRole("button", { name: "Plane sextic" }));
    await page.keyboard.press("Enter");
    await page.locator("button:focus", { hasText: "Register" }).waitFor();
    assert.equal(await overflow(), 0);
    await page.keyboard.press("Enter");
    await tabTo(page.getByRole("button", { name: "Find the polytope" }));
    await page.keyboard.press("Enter");
    await tabTo(page.getByRole("button", { name: "Ask in the cone of (2, 4)" }));
    await page.keyboard.press("Enter");
    await see(page, "4 paths to the target of y");
    assert.equal(await overflow(), 0);
  },
  { viewport: { width: 340, height: 700 } },
);
