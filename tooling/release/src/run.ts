import { execFile } from "node:child_process";

/** The environment of a user's shell: without the settings that npm and pnpm hand to their scripts. */
const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_.*(registry|proxy|offline|cache|cafile|store_dir))/.test(name),
  ),
);

/** Gives the standard output of a command, or throws with all that it printed. */
export function run(
  [program, ...words]: readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, words, { cwd, env: { ...USER_ENV, ...env }, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Runs one check and prints its outcome. A failure sets the exit status and lets the others go on. */
export async function check(name: string, action: () => Promise<unknown>): Promise<void> {
  try {
    const note = await action();
    console.log(`ok      ${name}${typeof note === "string" && note ? `: ${note.trim()}` : ""}`);
  } catch (error) {
    console.error(`FAILED  ${name}\n${(error as Error).message.replace(/^/gm, "        ")}`);
    process.exitCode = 1;
  }
}

export function refuse(problems: readonly string[]): void {
  if (problems.length > 0) throw new Error(problems.join("\n"));
}
