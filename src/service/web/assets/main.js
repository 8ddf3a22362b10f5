// Shows the view that the address names. The address of a resource is `#` and its path under /v1.

import { fill } from "./dom.js";
import { abandonRequests } from "./server.js";
import { askForToken } from "./token.js";
import { homeView } from "./views/home.js";
import { referenceView } from "./views/reference.js";
import { subjectView } from "./views/subject.js";
import { staged } from "./widgets/stage.js";

const RESOURCE =
  /^#\/(hypersurfaces|varieties|queries|memberships|batches|polytopes|polynomials)\/([\w-]+)$/;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/** @param {string} address */
async function viewAt(address) {
  if (["", "#/"].includes(address)) return homeView();
  if (address === "#/api") return referenceView();
  const match = RESOURCE.exec(address);
  if (!match) throw new Error("There is no such page. Check that the link is whole.");
  return subjectView(match[1], match[2]);
}

function show() {
  abandonRequests();
  document.title = "newton-oracle";
  fill(
    main,
    staged(() => viewAt(location.hash)),
  );
}

addEventListener("hashchange", () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
document.querySelector("#token")?.addEventListener("click", async () => {
  if (await askForToken("A server with tokens answers only to those who have one.")) show();
});
show();
