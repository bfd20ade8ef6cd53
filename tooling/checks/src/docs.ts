// Runs the examples in the manual. Each page gets a scratch folder with tecator.csv, in which its blocks run in
// order: every `ts` block, type-checked, as a module of its own, and every `sh` block that calls foldwise.
// A block fenced as `js name.js` is saved under that name. Links to files are checked too.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { filesIn, publishedPackages, ROOT } from "./workspace.js";

// Inside this package, so that the examples find its dependencies.
const SCRATCH = join(ROOT, "tooling/checks/.scratch");
const TSC = join(ROOT, "node_modules/.bin/tsc");
const PRELUDE = `set -euo pipefail\nfoldwise() { node "${join(ROOT, "apps/cli/bin/foldwise.js")}" "$@"; }\n`;
const TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    lib: ["ES2023", "DOM"],
    module: "NodeNext",
    strict: true,
    skipLibCheck: true,
    types: ["node"],
  },
};

function runPage(page: string, folder: string): number {
  const text = readFileSync(page, "utf8");
  const broken = [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].find(
    ([, link]) => !existsSync(join(dirname(page), link)),
  );
  if (broken) throw new Error(`The link to ${broken[1]} is broken.`);

  mkdirSync(folder, { recursive: true });
  copyFileSync(join(ROOT, "apps/examples/data/tecator.csv"), join(folder, "tecator.csv"));
  const commands: [string, ...string[]][] = [];
  for (const [, language, name, code] of text.matchAll(/^```(\w+) ?(\S*)\n(.*?)^```$/gms)) {
    if (language === "js" && name) writeFileSync(join(folder, name), code);
    if (language === "sh" && /^foldwise /m.test(code)) commands.push(["bash", "-c", PRELUDE + code]);
    if (language !== "ts") continue;
    writeFileSync(join(folder, `example-${commands.length}.ts`), code);
    commands.push([process.execPath, `example-${commands.length}.js`]);
  }
  const run = ([program, ...words]: [string, ...string[]]): unknown =>
    execFileSync(program, words, { cwd: folder, stdio: "pipe" });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(TSCONFIG));
  if (commands.some(([program]) => program !== "bash")) run([TSC]);
  for (const command of commands) run(command);
  return commands.length;
}

const readmes = publishedPackages(ROOT).map(({ folder }) => join(folder, "README.md"));
rmSync(SCRATCH, { recursive: true, force: true });
for (const [index, page] of [
  join(ROOT, "README.md"),
  ...filesIn(join(ROOT, "docs"), ".md"),
  ...readmes,
].entries()) {
  try {
    console.log(`${relative(ROOT, page)}: ${runPage(page, join(SCRATCH, String(index)))} examples ran`);
  } catch (error) {
    console.error(
      `${relative(ROOT, page)} FAILED: ${(error as Error).message}\n${(error as { stdout?: Buffer }).stdout ?? ""}`,
    );
    process.exitCode = 1;
  }
}
rmSync(SCRATCH, { recursive: true, force: true });
