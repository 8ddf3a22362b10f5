// Starts the real server and a headless Chromium, and fails a test on anything that the page
// should never do: throw, break its security policy, or ask another host.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const binary = process.env.SERVER_BINARY;
assert(binary, "set SERVER_BINARY to the path of newton-oracle, or run .ci/web");

/** `tokens` maps a name to the flags of `token create`. */
export async function startServer(tokens = {}) {
  const folder = mkdtempSync(join(tmpdir(), "newton-oracle-"));
  const database = ["--database", join(folder, "test.db")];
  const secrets = Object.entries(tokens).map(([name, flags]) => [
    name,
    execFileSync(binary, ["token", "create", name, ...flags, ...database], {
      encoding: "utf8",
    }).trim(),
  ]);
  const child = spawn(binary, ["--listen", "127.0.0.1:0", ...database]);
  const exited = once(child, "exit");
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stderr).on("line", (line) => {
      const address = line.match(/http:\/\/[\d.:]+/);
      if (address) resolve(address[0]);
    });
    exited.then(() => reject(new Error("the server stopped before it listened")), reject);
  });
  async function stop() {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
  return { url, tokens: Object.fromEntries(secrets), stop };
}

export function launchBrowser() {
  const found = () => execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? found(),
    args: ["--disable-gpu"],
  });
}

/** Gives a `test` whose body gets a fresh page, open at `/`, and the server. */
export function pageTests(tokens) {
  let server, browser;
  before(async () => {
    server = await startServer(tokens);
    browser = await launchBrowser();
  });
  after(() => Promise.all([browser?.close(), server?.stop()]));

  return (name, body, { expectedFault, ...settings } = {}) =>
    test(name, async (t) => {
      const context = await browser.newContext({ baseURL: server.url, ...settings });
      t.after(() => context.close());
      context.setDefaultTimeout(60_000);
      const faults = [];
      context.on("weberror", (fault) => faults.push(fault.error().stack));
      context.on("console", (message) => {
        const isRefusal = message.text().startsWith("Failed to load resource");
        if (message.type() === "error" && !isRefusal) faults.push(message.text());
      });
      context.on("request", (request) => {
        if (new URL(request.url()).origin !== server.url) faults.push(request.url());
      });
      const page = await context.newPage();
      await page.goto("/");
      try {
        await body(page, server);
      } finally {
        assert.deepEqual(
          faults.filter((fault) => !expectedFault?.test(fault)),
          [],
        );
      }
    });
}
