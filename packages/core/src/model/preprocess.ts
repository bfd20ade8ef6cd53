import type { MatrixInput } from "@foldwise/linalg";
import type { DataSet, Layout, Spectra, SpectraInput } from "../contracts/data.js";
import type { Intake } from "../contracts/intake.js";
import type { Accepts } from "../contracts/plugin.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import type { State } from "../contracts/state.js";
import type { Warning } from "../contracts/warning.js";
import { toSpectra } from "../data/data-set.js";
import { applyChain, fitChain, layoutOf, prepareChain, warningsOf } from "./chain.js";
import { checkSteps } from "./check-steps.js";
import { intakeOf } from "./intake.js";

/** Applies steps already prepared for one layout to checked spectra, keeping their other fields. */
export type Transform = <T extends Spectra>(spectra: T) => T;

type PreparedSteps = Transform & { readonly output: Layout; readonly warnings: readonly Warning[] };

/** As `method.accepts`, for steps without an estimator. */
export function acceptedBySteps(steps: readonly Preprocessor[]): Accepts & Intake {
  return { ...checkSteps(steps)[0]?.info.accepts, ...intakeOf(steps) };
}

/** Runs row-wise steps with no estimator. */
export function preprocess(steps: readonly Preprocessor[], spectra: MatrixInput | SpectraInput): Spectra {
  const checked = toSpectra(spectra, acceptedBySteps(steps));
  return prepareSteps(steps, layoutOf(checked))(checked);
}

/** Prepares row-wise steps once for many blocks of rows. */
export function prepareSteps(
  steps: readonly Preprocessor[],
  input: Layout,
): Transform & { readonly output: Layout; readonly warnings: readonly Warning[] };
/** The same for steps of either kind, with what each has learned. */
export function prepareSteps(
  steps: readonly Preprocessor[],
  input: Layout,
  learned: readonly State[],
): PreparedSteps;
export function prepareSteps(
  steps: readonly Preprocessor[],
  input: Layout,
  learned?: readonly State[],
): PreparedSteps {
  const chain = prepareChain(steps, input, learned);
  const transform: Transform = (spectra) => applyChain(chain, spectra);
  return Object.assign(transform, { output: chain.at(-1)?.output ?? input, warnings: warningsOf(chain) });
}

/** Fits steps of either kind. `output` is the training data after them; `transform` does the same to other rows. */
export function fitSteps(
  steps: readonly Preprocessor[],
  training: DataSet,
): { output: DataSet; transform: Transform; warnings: Warning[] } {
  const { chain, output } = fitChain(steps, training);
  return { output, warnings: warningsOf(chain), transform: (spectra) => applyChain(chain, spectra) };
}
