import { ROOT } from "@foldwise/checks/workspace";
import { CHECKOUT_BINARY } from "../entries.js";
import { run } from "../run.js";

const foldwise = (...words: string[]): Promise<string> =>
  run([process.execPath, CHECKOUT_BINARY, ...words], ROOT);

/** The usage line, then an argument or flag a line. Descriptions stay, because they state the defaults. */
function condense(help: string): string {
  const [usage, ...lines] = help.replace(/\n {3,}/g, " ").split("\n");
  const items = lines
    .filter((line) => line.startsWith("  "))
    .map((line) => `  ${line.trim().replace(/ {2,}/, "  ")}`);
  return [usage.replace("Usage: ", ""), ...items].join("\n");
}

/** The commands and flags as `--help` gives them, and the names that `--method` and `--preprocess` take. */
export async function listCommands(): Promise<string> {
  const [options, commands] = (await foldwise("--help")).split(/^(?:Commands|Examples):$/m);
  const names = [...commands.matchAll(/^ {2}(\S+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  const helps = await Promise.all(names.sort().map((name) => foldwise(name, "--help")));
  const builtIn: Record<string, { name: string }[]> = JSON.parse(await foldwise("methods", "--json"));
  const offered = Object.entries(builtIn).map(([kind, plugins]) =>
    [`Built-in ${kind}`, ...plugins.map(({ name }) => `  ${name}`).sort()].join("\n"),
  );
  return [...[options, ...helps].map(condense), ...offered].join("\n\n");
}
