import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { requireWidth } from "./settings.js";
import { removeMean } from "./solvers/solver.js";

export interface KernelColumnsSettings {
  /** The landmark spectra, one after the other, as they are at this point of the pipeline. */
  readonly spectra: readonly number[];
  readonly sigma: number;
}

/**
 * Replaces a spectrum by its Gaussian kernel with fixed landmarks, centred over them. Any linear method that follows
 * is a rectangular kernel method, with all its shortcuts and streaming. Landmarks taken from the rows being
 * cross-validated let held-out spectra, though never their responses, shape the model.
 */
export const kernelColumns: Plugin<KernelColumnsSettings, Preprocessor> =
  definePreprocessor<KernelColumnsSettings>({
    name: "kernel-columns",
    kind: "row-wise",
    summary: "The Gaussian kernel with each of a fixed set of landmark spectra",
    module: import.meta.url,
    settings: {
      spectra: { type: "numbers", required: true, summary: "The landmark spectra, one after the other" },
      sigma: { type: "number", min: 0, required: true, summary: "The kernel's width" },
    },
    check: ({ sigma }) => requireWidth(sigma),
    prepare({ spectra, sigma }, { variables }) {
      const count = spectra.length / variables;
      if (!(Number.isInteger(count) && count >= 2))
        throw new SettingError(
          `spectra must hold 2 or more landmarks of ${variables} values each; received ${spectra.length} values.`,
        );
      const landmarks = Float64Array.from(spectra);
      return {
        output: { variables: count, axis: null },
        apply(row, out) {
          for (let j = 0; j < count; j++) {
            let squares = 0;
            for (let k = 0; k < variables; k++) squares += (row[k] - landmarks[j * variables + k]) ** 2;
            out[j] = Math.expm1(-squares / (2 * sigma ** 2));
          }
          removeMean(out);
        },
      };
    },
  });
