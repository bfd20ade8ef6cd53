import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";

export interface ScaleColumnsSettings {
  /** One for each variable. */
  readonly factors: readonly number[];
}

/** Weighs the variables by fixed factors. Unlike a method's `scale`, it learns nothing, so every shortcut remains. */
export const scaleColumns: Plugin<ScaleColumnsSettings, Preprocessor> =
  definePreprocessor<ScaleColumnsSettings>({
    name: "scale-columns",
    kind: "row-wise",
    summary: "Multiplies each variable by a given factor",
    module: import.meta.url,
    settings: { factors: { type: "numbers", required: true, summary: "One for each variable" } },
    prepare(settings, { variables }) {
      const factors = Float64Array.from(settings.factors);
      if (factors.length !== variables)
        throw new SettingError(`there are ${factors.length} factors for ${variables} variables.`);
      return {
        linear: true,
        reads: (outputs) => outputs,
        apply(row, out) {
          for (let k = 0; k < factors.length; k++) out[k] = row[k] * factors[k];
        },
      };
    },
  });
