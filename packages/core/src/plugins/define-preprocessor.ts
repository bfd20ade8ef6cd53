import type { NamedOrDeclared, Plugin, ReceivedSettings, WrittenOut } from "../contracts/plugin.js";
import type { Preprocessor, PreprocessorDefinition } from "../contracts/preprocessor.js";
import { SettingError, show, withPlace } from "../errors.js";
import { createPlugin, requireFunctions } from "./create-plugin.js";

/** The type of the settings follows from `settings`, unless it is named. Type arguments select the next form. */
export function definePreprocessor<S, const Specs>(
  definition: PreprocessorDefinition<ReceivedSettings<S, Specs>> & { readonly settings: WrittenOut<Specs> },
): Plugin<NamedOrDeclared<S, Specs>, Preprocessor>;
export function definePreprocessor<S = Record<string, never>>(
  definition: PreprocessorDefinition<S>,
): Plugin<S, Preprocessor>;
export function definePreprocessor<S>(definition: PreprocessorDefinition<S>): Plugin<S, Preprocessor> {
  const { kind, name } = definition;
  if (kind !== "row-wise" && kind !== "learned") {
    throw new SettingError(
      `The kind of ${show(name)} must be "row-wise" or "learned"; received ${show(kind)}.`,
    );
  }
  if (kind === "row-wise" && "learn" in definition) {
    throw new SettingError(`${show(name)} has learn(), so its kind must be "learned".`);
  }
  requireFunctions(definition, kind === "learned" ? ["learn", "prepare"] : ["prepare"]);
  const scatterBasis = definition.kind === "learned" ? definition.scatterBasis?.bind(definition) : undefined;
  return createPlugin(definition, kind, (settings, identity) =>
    Object.freeze<Preprocessor>({
      ...identity,
      learn:
        definition.kind === "learned"
          ? (training) => withPlace(name, () => definition.learn(settings, training))
          : undefined,
      prepare: (input, learned) => withPlace(name, () => definition.prepare(settings, input, learned)),
      scatterBasis: scatterBasis && ((input) => withPlace(name, () => scatterBasis(settings, input))),
    }),
  );
}
