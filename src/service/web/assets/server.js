// Requests to the server. Paths are relative, so that the page works under any prefix of a proxy.

/** @import {Job, JobHead, Problem} from "./types.js" */
import { askForToken, storedToken } from "./token.js";

/** How long the server holds a request for a job that has not ended. */
const POLL_SECONDS = 0.4;

let visit = new AbortController();

export class ProblemError extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** Ends the requests of the view that is being left. Their jobs go on. */
export function abandonRequests() {
  visit.abort();
  visit = new AbortController();
}

/**
 * @param {string} method
 * @param {string} path
 * @param {Blob} [body]
 * @returns {Promise<Response>}
 */
export async function request(method, path, body) {
  const { signal } = visit;
  const token = storedToken();
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(path, { method, headers, body, signal }).catch(() => {
    signal.throwIfAborted();
    throw new Error("The server cannot be reached. Check that it is running, then try again.");
  });
  if (response.ok) return response;
  if (response.status === 401) {
    const reason = token ? "The server refused this token." : "This server needs a token.";
    if (await askForToken(reason)) {
      signal.throwIfAborted();
      return request(method, path, body);
    }
  }
  if (response.headers.get("Content-Type")?.includes("problem+json")) {
    throw new ProblemError(await response.json());
  }
  throw new Error(`The server answered ${response.status} ${response.statusText}.`);
}

/** @param {string} path */
export const getText = async (path) => (await request("GET", path)).text();

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export const get = async (path) => (await request("GET", path)).json();

/**
 * Starts a job. A blob is sent as it is, and anything else as JSON.
 * @param {string} path
 * @param {Blob | object} body
 * @param {Record<string, string>} parameters
 * @returns {Promise<JobHead>}
 */
export async function post(path, body, parameters = {}) {
  const query = new URLSearchParams({ ...parameters, wait: "0" });
  const blob =
    body instanceof Blob ? body : new Blob([JSON.stringify(body)], { type: "application/json" });
  return (await request("POST", `${path}?${query}`, blob)).json();
}

/**
 * Waits for a job to end in any way, and gives its resource.
 * @param {string} id
 * @param {(job: Job) => void} onProgress
 * @returns {Promise<any>}
 */
export async function follow(id, onProgress) {
  for (;;) {
    /** @type {Job} */
    const job = await get(`v1/jobs/${id}?wait=${POLL_SECONDS}`);
    if (job.status !== "queued" && job.status !== "running") return get(job.resource.slice(1));
    onProgress(job);
  }
}

/**
 * Gives a resource that is done, and throws the reason why any other is not.
 * @template {JobHead} Resource
 * @param {Resource} resource
 */
export function requireDone(resource) {
  if (resource.error) throw new ProblemError(resource.error);
  if (resource.status !== "done") throw new Error(`The job was ${resource.status}.`);
  return resource;
}

/**
 * The id of the resource at `path`, if there is one.
 * @param {string} path
 * @returns {Promise<string | undefined>}
 */
export async function findId(path) {
  try {
    return (await get(path)).id;
  } catch (error) {
    if (error instanceof ProblemError && error.problem.code === "not_found") return undefined;
    throw error;
  }
}
