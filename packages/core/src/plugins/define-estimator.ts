import type { DataSet } from "../contracts/data.js";
import type { Estimator, EstimatorDefinition, Fitted } from "../contracts/estimator.js";
import type { Method } from "../contracts/model.js";
import type { NamedOrDeclared, Plugin, ReceivedSettings, WrittenOut } from "../contracts/plugin.js";
import { withPlace } from "../errors.js";
import { createMethod } from "../model/fit.js";
import { averageScans } from "../samples/average-scans.js";
import { createPlugin, requireFunctions } from "./create-plugin.js";

/** The type of the settings follows from `settings`, unless it is named. Type arguments select the next form. */
export function defineEstimator<S, F extends Fitted, const Specs>(
  definition: EstimatorDefinition<ReceivedSettings<S, Specs>, F> & { readonly settings: WrittenOut<Specs> },
): Plugin<NamedOrDeclared<S, Specs>, Method<F>>;
export function defineEstimator<S = Record<string, never>, F extends Fitted = Fitted>(
  definition: EstimatorDefinition<S, F>,
): Plugin<S, Method<F>>;
export function defineEstimator<S, F extends Fitted>(
  definition: EstimatorDefinition<S, F>,
): Plugin<S, Method<F>> {
  requireFunctions(definition, ["fit", "restore"]);
  return createPlugin(definition, "estimator", (settings, identity) => {
    const countsRows = definition.countsRows?.(settings) ?? false;
    const rowsOf = (training: DataSet): DataSet => (countsRows ? averageScans(training) : training);
    const fitInPieces = definition.fitInPieces?.bind(definition, settings);
    const estimator: Estimator<F> = {
      ...identity,
      hasCoefficients: definition.hasCoefficients,
      scaling: definition.scaling?.(settings) ?? { center: "xy", scale: "none" },
      routes: definition.routes?.(settings) ?? [],
      maxComponents: (size) =>
        withPlace(identity.name, () => definition.maxComponents?.(settings, size) ?? 1),
      countsRows,
      choosesCount: definition.choosesCount?.(settings) ?? false,
      fit: (training, context) => definition.fit(settings, rowsOf(training), context),
      fitInPieces: fitInPieces && ((training, context) => fitInPieces(rowsOf(training), context)),
      fitMoments:
        definition.fitsFromMoments?.(settings) === false
          ? undefined
          : definition.fitMoments?.bind(definition, settings),
      lockstep: definition.lockstep?.bind(definition, settings),
      pathLabels: (maxComponents) =>
        definition.pathLabels?.(settings, maxComponents) ??
        (definition.maxComponents ? undefined : { name: "Model", labels: [identity.name] }),
      restore: definition.restore.bind(definition, settings),
    };
    return createMethod([], Object.freeze(estimator));
  });
}
