import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { definePreprocessor, type Plugin, type PreprocessorDefinition, SettingError } from "@foldwise/core";
import { pluginsIn } from "@foldwise/core/toolkit";
import * as pls from "@foldwise/pls";
import * as axis from "@foldwise/preprocess-axis";
import * as baseline from "@foldwise/preprocess-baseline";
import * as detrend from "@foldwise/preprocess-detrend";
import * as savgol from "@foldwise/preprocess-savgol";
import * as scatter from "@foldwise/preprocess-scatter";
import * as snv from "@foldwise/preprocess-snv";
import type { MethodFlags, PluginFlags } from "./options/groups.js";

const COMMON = [pls, snv, scatter, detrend, savgol, baseline, axis].flatMap(pluginsIn);

async function allBuiltIn(): Promise<Plugin[]> {
  const others = await Promise.all([
    import("@foldwise/pls-kernel"),
    import("@foldwise/pls-penalized"),
    import("@foldwise/pls-sparse"),
    import("@foldwise/functional"),
    import("@foldwise/functional-pls"),
    import("@foldwise/functional-sparse"),
    import("@foldwise/functional-bayes"),
    import("@foldwise/functional-additive"),
  ]);
  return [...COMMON, ...others.flatMap(pluginsIn)];
}

/** As `loadPlugins`, but most runs name only PLS and the common steps, and start sooner without the rest. */
export async function pluginsFor(flags: MethodFlags<string | string[]>): Promise<Plugin[]> {
  const texts = [flags.method ?? [], flags.preprocess ?? []].flat();
  const names = texts.flatMap((text) => text.replace(/\([^()]*\)/g, "").split(/[,|]/));
  const isCommon = (name: string): boolean =>
    name === "none" || COMMON.some(({ info }) => info.name === name);
  return !flags.plugin && names.every(isCommon) ? COMMON : loadPlugins(flags);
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
