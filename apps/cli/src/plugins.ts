import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { definePreprocessor, type Plugin, type PreprocessorDefinition, SettingError } from "@foldwise/core";
import { pluginsIn } from "@foldwise/core/toolkit";
import type { MethodFlags, PluginFlags } from "./options/groups.js";

type Load = () => Promise<object>;

/** Most runs name only PLS and the common steps, and start sooner without the rest. The methods come first. */
const COMMON: readonly (readonly [names: readonly string[], load: Load])[] = [
  [["pls", "pls-da"], () => import("@foldwise/pls")],
  [["snv"], () => import("@foldwise/preprocess-snv")],
  [["msc", "emsc", "normalize"], () => import("@foldwise/preprocess-scatter")],
  [["detrend"], () => import("@foldwise/preprocess-detrend")],
  [["savgol", "norris"], () => import("@foldwise/preprocess-savgol")],
  [["whittaker", "als"], () => import("@foldwise/preprocess-baseline")],
  [["range", "resample", "pds", "scale-columns"], () => import("@foldwise/preprocess-axis")],
];
const OTHERS: readonly Load[] = [
  () => import("@foldwise/auto"),
  () => import("@foldwise/pls-kernel"),
  () => import("@foldwise/pls-local"),
  () => import("@foldwise/pls-penalized"),
  () => import("@foldwise/pls-sparse"),
  () => import("@foldwise/functional"),
  () => import("@foldwise/functional-pls"),
  () => import("@foldwise/functional-sparse"),
  () => import("@foldwise/functional-bayes"),
  () => import("@foldwise/functional-additive"),
];

async function pluginsOf(loads: readonly Load[]): Promise<Plugin[]> {
  return (await Promise.all(loads.map((load) => load()))).flatMap(pluginsIn);
}

export const commonPlugins = (): Promise<Plugin[]> => pluginsOf(COMMON.map(([, load]) => load));
const allBuiltIn = (): Promise<Plugin[]> => pluginsOf([...COMMON.map(([, load]) => load), ...OTHERS]);

const namesIn = (texts: string | readonly string[]): string[] =>
  [texts].flat().flatMap((text) => text.replace(/\([^()]*\)/g, "").split(/[,|]/));

/**
 * As `loadPlugins`, but where the flags name only common methods and steps, only their packages. `unnamed` stands for the
 * steps where --preprocess is not given.
 */
export async function pluginsFor(
  flags: MethodFlags<string | string[]>,
  unnamed: readonly string[] = [],
): Promise<Plugin[]> {
  const methods = namesIn(flags.method ?? "pls");
  const steps = namesIn(flags.preprocess ?? unnamed).filter((name) => name !== "none");
  const [[commonMethods], ...stepPackages] = COMMON;
  const areCommon =
    methods.every((name) => commonMethods.includes(name)) &&
    steps.every((name) => stepPackages.some(([own]) => own.includes(name)));
  if (flags.plugin || !areCommon) return loadPlugins(flags);
  const needed = COMMON.filter(([own]) => own.some((name) => methods.includes(name) || steps.includes(name)));
  return pluginsOf(needed.map(([, load]) => load));
}

/** The built-in plugins, then those of each `--plugin`. */
export async function loadPlugins({ plugin: modules = [] }: PluginFlags): Promise<Plugin[]> {
  const plugins = await allBuiltIn();
  for (const name of new Set(modules)) {
    const found = await importPlugins(name);
    if (found.length === 0) {
      throw new SettingError(
        `--plugin ${name} exports no plugin. Export what definePreprocessor or defineEstimator returns.`,
      );
    }
    for (const plugin of found.filter((candidate) => !plugins.includes(candidate))) {
      if (plugins.some(({ info }) => info.name === plugin.info.name)) {
        throw new SettingError(`--plugin ${name}: the name "${plugin.info.name}" is already taken.`);
      }
      plugins.push(plugin);
    }
  }
  return plugins;
}

async function importPlugins(name: string): Promise<Plugin[]> {
  try {
    const exports: object = await import(locate(name));
    // A step may also be exported as its bare definition, so that a one-file plugin needs nothing installed.
    const bare = [...new Set(Object.values(exports))].filter(
      (value) => typeof value?.prepare === "function" && "kind" in value,
    );
    const defined = bare.map((definition: PreprocessorDefinition<never>) =>
      definePreprocessor({ ...definition, module: undefined }),
    );
    return [...pluginsIn(exports), ...defined];
  } catch (error) {
    throw new SettingError(
      `Cannot load --plugin ${name}: ${String((error as Error)?.message ?? error).split("\n")[0]}`,
    );
  }
}

/** A file, or else a package as seen from the working directory. */
function locate(name: string): string {
  if (existsSync(name) || /^[./\\]/.test(name)) {
    if (!existsSync(name)) throw new Error("there is no such file.");
    return pathToFileURL(createRequire(import.meta.url).resolve(resolve(name))).href;
  }
  try {
    return pathToFileURL(createRequire(resolve("index.js")).resolve(name)).href;
  } catch {
    // A package that can only be imported is invisible to require; it may still be installed beside us.
    return name;
  }
}
