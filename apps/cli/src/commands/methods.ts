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

const ACCEPTED = {
  gaps: "gaps",
  anyAxis: "curves at new positions",
  responseGaps: "gaps in the response",
  newLevels: "new levels",
};

function settingRows(settings: PluginInfo["settings"], indent = ""): string[][] {
  return Object.entries(settings).flatMap(([setting, spec]) => [
    [
      indent + setting + defaultOf(spec),
      `${spec.summary} (${spec.type === "records" ? "a list of { … }" : describeSetting(spec)})`,
    ],
    ...(spec.type === "records" ? settingRows(spec.fields, `${indent}  `) : []),
  ]);
}

function describe({ name, kind, summary, settings, accepts }: PluginInfo): string[] {
  const note = kind === "learned" ? " (learned: fitted again in every fold)" : "";
  const taken = Object.entries(ACCEPTED).flatMap(([key, words]) =>
    accepts[key as keyof typeof ACCEPTED] ? words : [],
  );
  const takes = taken.length > 0 ? ` (takes ${taken.join(", ")})` : "";
  const rows = settingRows(settings);
  return ["", `  ${name}: ${summary}${note}${takes}`, ...table(rows, [0, 1]).map((line) => `      ${line}`)];
}

function defaultOf(spec: SettingSpec): string {
  if (spec.default === undefined) return spec.required ? " (required)" : "";
  return `=${Array.isArray(spec.default) ? `[${spec.default}]` : spec.default}`;
}
