import { pathToFileURL } from "node:url";
import type { PluginInfo, SettingSpec } from "@foldwise/core";
import { pluginsIn } from "@foldwise/core/toolkit";
import type { Entry } from "../entries.js";

const sorted = <Value>(record: Readonly<Record<string, Value>>): [string, Value][] =>
  Object.entries(record).sort(([a], [b]) => a.localeCompare(b, "en"));

function settingLines(settings: Readonly<Record<string, SettingSpec>>, indent: string): string[] {
  return sorted(settings).flatMap(([name, spec]) => {
    const rules = sorted<unknown>({ ...spec })
      .filter(([key, value]) => !["summary", "type", "fields"].includes(key) && value !== undefined)
      .map(([key, value]) => `${key} ${typeof value === "number" ? value : JSON.stringify(value)}`);
    const line = `${indent}${name}: ${[spec.type, ...rules].join(", ")}`;
    return spec.type === "records" ? [line, ...settingLines(spec.fields, `${indent}  `)] : line;
  });
}

function describe({ name, kind, classifies, accepts, settings }: PluginInfo): string {
  const accepted = sorted({ ...accepts }).flatMap(([key, taken]) => (taken ? `accepts ${key}` : []));
  const traits = [kind, ...(classifies ? ["classifies"] : []), ...accepted];
  return [`${name} (${traits.join(", ")})`, ...settingLines(settings, "  ")].join("\n");
}

/** Every plugin of an entry point, with its settings' types, ranges and defaults. */
export async function listPlugins({ script }: Entry): Promise<string> {
  const plugins = pluginsIn(await import(pathToFileURL(script).href));
  return plugins
    .map(({ info }) => describe(info))
    .sort()
    .join("\n\n");
}
