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
    system: {
      name: "curve I",
      variables: ["x", "y", "z"],
      equations: ["x*z + 4*y*z - z^2 + 3*x - 12*y + 5*z", "x*y - 4*y^2 + y*z + x + 2*y - z"],
    },
  },
  {
    title: "Space curve J",
    note: "The same tropical shadows as I",
    collection: "varieties",
    system: {
      name: "curve J",
      variables: ["x", "y", "z"],
      equations: ["x*y - 3*x*z + 3*y*z - 1", "3*x*z^2 - 12*y*z^2 + x*z + 4*y*z + 5*z - 1"],
    },
  },
];
