// Builds apps/browser, serves it on a free local port and uses it in Chromium, which must be on PATH.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { filesIn, ROOT } from "@foldwise/checks/workspace";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { check } from "../run.js";
import { buildQuietly, checkBundles } from "./bundles.js";
import { checkPage } from "./page.js";

const outDir = mkdtempSync(join(tmpdir(), "foldwise-browser-"));
const example = { root: join(ROOT, "apps/browser"), build: { outDir, emptyOutDir: true } };

async function buildExample(): Promise<string> {
  await buildQuietly(example);
  const files = [".html", ".js"]
    .flatMap((ending) => filesIn(outDir, ending))
    .map((file) => readFileSync(file));
  const kilobytes = (parts: Buffer[]): number => Math.round(Buffer.concat(parts).length / 1000);
  return `${kilobytes(files)} kB, ${kilobytes(files.map((file) => gzipSync(file)))} kB gzipped`;
}

async function useExample(): Promise<string> {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error("chromium is not on PATH.");
  const server = await preview({ ...example, preview: { host: "127.0.0.1", port: 0 } });
  try {
    const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    return await checkPage(browser, server.resolvedUrls?.local[0] ?? "").finally(() => browser.close());
  } finally {
    await server.close();
  }
}

await check("every entry point bundles for the browser", checkBundles);
await check("the example builds", buildExample);
await check("the example runs", useExample);
rmSync(outDir, { recursive: true });
