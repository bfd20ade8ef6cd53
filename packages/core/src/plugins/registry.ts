import type { Method } from "../contracts/model.js";
import type { Plugin, PluginSpec } from "../contracts/plugin.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import { SettingError, show } from "../errors.js";

/** The plugins among a module's exports, including those in an exported array. */
export function pluginsIn(exports: object): Plugin[] {
  const found = Object.values(exports)
    .flat()
    .filter((value): value is Plugin => typeof value === "function" && typeof value.info?.kind === "string");
  return [...new Set(found)];
}

export function createStep(spec: PluginSpec, plugins: readonly Plugin[]): Preprocessor {
  const steps = plugins.filter(({ info }) => info.kind !== "estimator");
  return instantiate(spec, steps, "step") as Preprocessor;
}

export function createEstimator(spec: PluginSpec, plugins: readonly Plugin[]): Method {
  const estimators = plugins.filter(({ info }) => info.kind === "estimator");
  return instantiate(spec, estimators, "method") as Method;
}

function instantiate({ name, settings }: PluginSpec, plugins: readonly Plugin[], noun: string): unknown {
  const matches = [...new Set(plugins)].filter(({ info }) => info.name === name);
  if (matches.length > 1)
    throw new SettingError(`${matches.length} different plugins are named ${show(name)}.`);
  if (matches.length === 0) {
    const known = plugins.map(({ info }) => info.name).join(", ") || "none";
    throw new SettingError(
      `Unknown ${noun} ${show(name)}: its plugin is not loaded. Known ${noun}s: ${known}.`,
    );
  }
  return matches[0](settings as never);
}
