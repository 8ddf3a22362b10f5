// The modules that need no browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parse } from "yaml";
import { polygonHull, solidHull } from "../../src/service/web/assets/geometry/hull.js";
import { independentCoordinates } from "../../src/service/web/assets/geometry/projection.js";
import {
  angleOf,
  directionNear,
  dot,
  exposedPoints,
} from "../../src/service/web/assets/geometry/vector.js";
import { decodeText } from "../../src/service/web/assets/widgets/files.js";
import { readYaml } from "../../src/service/web/assets/yaml.js";

const range = (length) => [...Array(length).keys()];
const grid = (side) =>
  range(side).flatMap((x) => range(side).flatMap((y) => range(side).map((z) => [x, y, z])));

test("a polygon's corners leave out the points on its sides", () => {
  const points = [
    [1, 0],
    [2, 2],
    [0, 0],
    [1, 1],
    [2, 0],
    [0, 2],
  ];
  assert.deepEqual(polygonHull(points), [
    [0, 0],
    [2, 0],
    [2, 2],
    [0, 2],
  ]);
  assert.deepEqual(
    polygonHull([
      [1, 1],
      [2, 2],
      [0, 0],
    ]),
    [
      [0, 0],
      [2, 2],
    ],
  );
  assert.deepEqual(polygonHull([[3, 1]]), [[3, 1]]);
});

test("a block of lattice points is a cube with square faces", () => {
  const { faces, edges } = solidHull(grid(4));
  assert.deepEqual(
    faces.map((face) => face.corners.length),
    [4, 4, 4, 4, 4, 4],
  );
  assert.equal(edges.length, 12);
});

test("flat hulls are a polygon with two sides, a segment and a point", () => {
  const sizes = (points) => Object.values(solidHull(points)).map((list) => list.length);
  assert.deepEqual(sizes(grid(3).filter(([x, y, z]) => x + y + z === 3)), [2, 6]);
  assert.deepEqual(
    solidHull([
      [1, 1, 1],
      [0, 0, 0],
      [2, 2, 2],
    ]).edges[0].ends,
    [
      [2, 2, 2],
      [0, 0, 0],
    ],
  );
  assert.deepEqual(sizes([[1, 2, 3]]), [0, 0]);
});

test("hulls of scattered lattice points hold them all and obey Euler's formula", () => {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647);
  for (let trial = 0; trial < 200; trial++) {
    const points = grid(5).filter(() => random() % 7 === 0);
    const { faces, edges } = solidHull(points);
    const corners = new Set(faces.flatMap((face) => face.corners));
    assert.equal(corners.size - edges.length + faces.length, 2);
    assert(edges.every((edge) => edge.faces.length === 2));
    assert(
      faces.every(({ normal, corners: [on] }) =>
        points.every((p) => dot(normal, p) <= dot(normal, on)),
      ),
    );
  }
});

test("the first projection skips coordinates that depend on earlier ones", () => {
  const points = grid(2).map(([x, y, z]) => [x, 5, 3 - 2 * x, y, x + y, z]);
  assert.deepEqual(independentCoordinates(points), [0, 3, 5]);
});

test("directions beyond doubles are still exact", () => {
  const huge = 10n ** 400n;
  const points = [
    [1, 0],
    [0, 1],
  ];
  assert.deepEqual(exposedPoints(points, [`${huge}`, `${huge + 1n}`]), [[0, 1]]);
  assert.deepEqual(exposedPoints(points, ["2/6", "1/3"]), points);
  assert.equal(angleOf([`${huge}`, `${-huge}`]), -Math.PI / 4);
});

test("an angle becomes a short direction", () => {
  assert.deepEqual(directionNear(Math.atan2(2, 3) + 0.01, 0.02), [3, 2]);
  assert.deepEqual(directionNear(-Math.PI, 0.02), [-1, 0]);
});

test("files are decoded from UTF-8, UTF-16 and Latin-1", () => {
  const text = "x² + é";
  const little = (content) => Buffer.from(content, "utf16le");
  const marked = `\ufeff${text}`;
  const files = [
    Buffer.from(text),
    Buffer.from(marked),
    Buffer.from(text, "latin1"),
    little(text),
    little(marked),
    little(text).swap16(),
    little(marked).swap16(),
  ];
  for (const bytes of files) assert.equal(decodeText(bytes), text);
});

test("the API document is read as a full YAML parser reads it", () => {
  const text = readFileSync(new URL("../../openapi.yaml", import.meta.url), "utf8");
  assert.deepEqual(readYaml(text), parse(text));
  assert.throws(() => readYaml("a: 1\n  folded"), /line 2/);
});
