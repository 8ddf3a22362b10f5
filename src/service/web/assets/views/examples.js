// Systems to start from. All but the quartic discriminant are from the paper of Brysiewicz on
// numerical Newton polytopes.

/** @import {System} from "../types.js" */

/**
 * @typedef {object} Example
 * @property {string} title
 * @property {string} note
 * @property {string} collection
 * @property {System | string} system Or its path on the server.
 */

/** @type {Example[]} */
export const EXAMPLES = [
  {
    title: "Plane sextic",
    note: "The shadow of a space curve",
    collection: "hypersurfaces",
    system: "examples/sextic.json",
  },
  {
    title: "Quartic discriminant",
    note: "Its polytope is a combinatorial cube",
    collection: "hypersurfaces",
    system: {
      name: "quartic discriminant",
      variables: ["a", "b", "c", "d", "e", "x"],
      equations: ["a*x^4 + b*x^3 + c*x^2 + d*x + e", "4*a*x^3 + 3*b*x^2 + 2*c*x + d"],
      eliminate: ["x"],
    },
  },
  {
    title: "Vision tensor",
    note: "Two cameras, 12 coordinates",
    collection: "hypersurfaces",
    system: "examples/vision-tensor.json",
  },
  {
    title: "Lüroth quartics",
    note: "15 coordinates; a long search",
    collection: "hypersurfaces",
    system: "examples/luroth.json",
  },
  {
    title: "Space curve I",
    note: "Test the corners (±1, ±1, ±1)",
    collection: "varieties",
    system: "examples/cube-curve-i.json",
  },
  {
    title: "Space curve J",
    note: "The same tropical shadows as I",
    collection: "varieties",
    system: "examples/cube-curve-j.json",
  },
];
