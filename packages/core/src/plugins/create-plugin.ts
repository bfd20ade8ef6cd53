import type { Plugin, PluginDefinition, PluginInfo, PluginSpec, Settings } from "../contracts/plugin.js";
import { SettingError, show, withPlace } from "../errors.js";
import { checkSettings } from "./settings.js";

type Identity = PluginSpec & { readonly info: PluginInfo };

/** The part that steps and estimators share: a callable that checks its settings and describes itself. */
export function createPlugin<S, Instance>(
  definition: PluginDefinition<S> & { readonly classifies?: boolean },
  kind: PluginInfo["kind"],
  instantiate: (settings: S, identity: Identity) => Instance,
): Plugin<S, Instance> {
  const { name, summary, module, classifies = false } = definition;
  if (typeof name !== "string" || !/^[a-z][a-z0-9-]*$/.test(name) || name === "none") {
    throw new SettingError(
      `A plugin's name must be lower-case letters, digits and hyphens, start with a letter and not be "none"; received ${show(name)}.`,
    );
  }
  const info: PluginInfo = Object.freeze({
    name,
    kind,
    summary,
    settings: definition.settings ?? {},
    classifies,
    accepts: definition.accepts ?? {},
    module,
  });
  const plugin = (given?: Partial<S>): Instance =>
    withPlace(name, () => {
      const settings = checkSettings(info.settings, given) as Settings & S;
      definition.check?.(settings);
      return instantiate(settings, { name, settings, info });
    });
  return Object.assign(plugin, { info });
}

export function requireFunctions(definition: { readonly name: string }, names: readonly string[]): void {
  const missing = names.find((name) => typeof (definition as Record<string, unknown>)[name] !== "function");
  if (missing)
    throw new SettingError(`The plugin ${show(definition.name)} must have a function ${missing}().`);
}
