import type { PluginInfo, SettingSpec } from "@foldwise/core";
import { describeSetting } from "@foldwise/core/toolkit";
import type { PluginFlags } from "../options/groups.js";
import { printJson, printLines } from "../output/print.js";
import { table } from "../output/table.js";
import { loadPlugins } from "../plugins.js";

export async function runMethods(flags: PluginFlags & { readonly json?: boolean }): Promise<void> {
  const all = (await loadPlugins(flags)).map(({ info: { module: _module, ...info } }) => info);
  const methods = all.filter(({ kind }) => kind === "estimator");
  const steps = all.filter(({ kind }) => kind !== "estimator");
  if (flags.json) printJson({ methods, steps });
  else
    printLines([
      "Methods, for --method:",
      ...methods.flatMap(describe),
      "",
      "Steps, for --preprocess:",
      ...steps.flatMap(describe),
    ]);
}

function describe({ name, kind, summary, settings }: PluginInfo): string[] {
  const note = kind === "learned" ? " (learned: fitted again in every fold)" : "";
  const rows = Object.entries(settings).map(([setting, spec]) => [
    setting + defaultOf(spec),
    `${spec.summary} (${describeSetting(spec)})`,
  ]);
  return ["", `  ${name}: ${summary}${note}`, ...table(rows, [0, 1]).map((line) => `      ${line}`)];
}

function defaultOf(spec: SettingSpec): string {
  if (spec.default === undefined) return spec.required ? " (required)" : "";
  return `=${Array.isArray(spec.default) ? `[${spec.default}]` : spec.default}`;
}
