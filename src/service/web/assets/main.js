import { fill } from "./dom.js";
import { referenceView } from "./views/reference.js";

fill(/** @type {HTMLElement} */ (document.querySelector("main")), await referenceView());
