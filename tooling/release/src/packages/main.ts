// Packs every package, installs the tarballs outside the checkout, and uses them as a stranger would.
// With --git, also installs the repository itself with npm.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { check, run } from "../run.js";
import { checkCommandLine } from "./command-line.js";
import { checkGitInstall } from "./git-install.js";
import { compile, installedFor, installOutside } from "./outside.js";
import { packAll } from "./pack.js";
import { checkTarballs } from "./tarballs.js";
import { checkTunedPlugin } from "./tuned-plugin.js";

const { values: flags } = parseArgs({ options: { git: { type: "boolean" } } });
const scratch = mkdtempSync(join(tmpdir(), "foldwise-release-"));
const outside = join(scratch, "outside");
const node = (project: string, script: string): Promise<string> =>
  run([process.execPath, script], join(outside, project));

/** Beside the package itself, only core, linalg and what linalg needs may be installed. */
async function checkAlone(project: string, name: string): Promise<string> {
  const installed = await installedFor(join(outside, project));
  assert.deepEqual(
    installed.filter((found) => !/^(ml-matrix|ml-array-.+|is-any-array)$/.test(found)),
    ["@foldwise/core", "@foldwise/linalg", name],
  );
  return node(project, "main.js");
}

async function checkDeclarations(): Promise<void> {
  for (const version of [5, 7] as const) await compile(outside, version, "-p", "everything");
  await compile(outside, 7, "-p", "everything/tsconfig.browser.json");
}

async function checkPlugin(): Promise<string> {
  for (const project of ["plugin", "study"]) {
    await compile(outside, 5, "-p", project, "--noEmit", "--skipLibCheck");
    await compile(outside, 7, "-p", project);
  }
  return node("study", "dist/main.js");
}

async function checkUses(): Promise<void> {
  await check("moments alone", () => checkAlone("moments-alone", "@foldwise/moments"));
  await check("SNV alone", () => checkAlone("snv-alone", "@foldwise/preprocess-snv"));
  await check("a stranger's plugin on threads", checkPlugin);
  const command = join(outside, "cli/node_modules/.bin/foldwise");
  await check("the command line", () => checkCommandLine(command, outside));
  await check("the manual's tuned method", () => checkTunedPlugin(command, outside));
}

async function checkEntries(): Promise<void> {
  await check("every entry point loads", () => node("everything", "main.js"));
  await check("declarations under TypeScript 5 and 7", checkDeclarations);
}

try {
  const packages = await packAll(join(scratch, "tarballs"));
  await Promise.all([installOutside(outside, packages), check("tarballs", () => checkTarballs(packages))]);
  await Promise.all([checkUses(), checkEntries()]);
  for (const scope of flags.git ? (["local", "global"] as const) : [])
    await check(`${scope} install from git`, () => checkGitInstall(scope, join(scratch, scope), outside));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
