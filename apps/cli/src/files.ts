import { access, constants, readFile, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { loadModel, type Model, ModelFileError, type Plugin, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";

const MOST_MODEL_BYTES = 500 * 2 ** 20;

export async function readModel(path: string, plugins: readonly Plugin[]): Promise<Model> {
  let text: string;
  try {
    if ((await stat(path)).size > MOST_MODEL_BYTES) throw new Error("it is larger than the limit of 500 MB");
    text = await readFile(path, "utf8");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new ModelFileError(
      `Cannot read the model ${path}: ${code === "ENOENT" ? "there is no such file" : message}.`,
    );
  }
  try {
    return withPlace(path, () => loadModel(text, plugins));
  } catch (error) {
    if (error instanceof ModelFileError && error.message.includes("is not loaded"))
      error.message += " Load it with --plugin.";
    throw error;
  }
}

/** Before any long work: every output can be written, and none would replace an input or another output. */
export async function checkOutputs(
  outputs: Readonly<Record<string, string | undefined>>,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const identify = async (path: string): Promise<string> => {
    const found = await stat(path).catch(() => undefined);
    return found?.ino && (found.isFile() || found.isDirectory())
      ? `${found.dev}:${found.ino}`
      : resolve(path);
  };
  const taken = new Set(await Promise.all(inputs.filter((path) => path !== undefined).map(identify)));
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const identity = await identify(path);
    const existing = await stat(path).catch(() => undefined);
    // Whatever lies in a folder of spectra is an input, except for reports and models.
    const amongInputs =
      existing && !/\.(html?|json)$/i.test(path) && taken.has(await identify(dirname(path)));
    if (taken.has(identity) || amongInputs)
      throw new SettingError(`--${flag} ${path} would replace another file of this command.`);
    taken.add(identity);
    if (existing?.isDirectory()) throw new SettingError(`--${flag} ${path} is a folder.`);
    await access(existing ? path : dirname(path), constants.W_OK).catch(() => {
      throw new SettingError(
        `--${flag} ${path} cannot be written: ${existing ? "it is read-only" : "its folder is missing or read-only"}.`,
      );
    });
  }
}
