import { type CurvePart, type FitContext, type Fitted, type Matrix, SettingError } from "@foldwise/core";
import { responseCurves } from "@foldwise/core/toolkit";
import { type Curve, gridCurve } from "@foldwise/functional";
import { columnLabels, indexOfPart } from "../../model/slopes.js";
import { solutionAt } from "../../path/position.js";
import type { Columns } from "./columns.js";
import { describeNetwork } from "./describe.js";
import { createGraph } from "./graph.js";
import type { NetworkSolution } from "./path-solver.js";
import { expandScores, placeRows, predictScores } from "./predict.js";
import { clustersOf, effectsOf, fittedCurvesOf, selectedBy } from "./results.js";
import { fusionsOf, type NetworkLassoSettings } from "./settings.js";
import { networkState } from "./state.js";
import type { Trained } from "./tuned-path.js";

/** `components` is a position on the path of fusions, by default the tuned one. */
export interface NetworkLassoFitted extends Fitted {
  readonly converged: boolean;
  /** The training samples of positive weight, in the order of every list below; numbered from 1 if unnamed. */
  readonly samples: readonly string[];
  /** The share that was given or chosen. */
  readonly penalty: number;
  /** 0 unless the graph is of nearest neighbours. */
  readonly neighbours: number;
  /** The two penalties in the units of the objective. */
  strengths(components?: number): { sparsity: number; fusion: number };
  /** Each sample's cluster, from 0. A cluster shares all its curves, or those of the one regressor named. */
  clusters(components?: number, regressor?: string): Int32Array;
  /** The names of the predictors that any sample keeps, or the one sample given by name or index. */
  selected(components?: number, sample?: string | number): string[];
  /** One sample's curves, for "intercept", each scalar and each `factor=level`. `response` is an index or a name. */
  effects(sample: string | number, components?: number, response?: number | string): Record<string, Curve>;
  /** N × M: each sample's fit from its own curves. */
  fittedCurves(components?: number): Matrix;
}

export function createFitted(
  settings: NetworkLassoSettings,
  columns: Columns,
  trained: Trained,
  context: FitContext,
): NetworkLassoFitted {
  const { network, path, neighbours, penalty } = trained;
  const { backend } = context;
  const { samples } = network;
  const graph = createGraph(settings, columns, network.keys, neighbours);
  const responses = responseCurves(context, network.mean.length);

  const at = (components = trained.components ?? path.solutions.length): NetworkSolution =>
    solutionAt(path, components);
  function rowOfSample(sample: string | number): number {
    const row = typeof sample === "string" ? samples.indexOf(sample) : sample;
    if (Number.isInteger(row) && row >= 0 && row < samples.length) return row;
    throw new SettingError(
      `sample must be a training sample's name, or 0 to ${samples.length - 1}; received ${sample}.`,
    );
  }
  function indexOfRegressor(name: string): number {
    if (columns.names.includes(name)) return columns.names.indexOf(name);
    throw new SettingError(`regressor must be one of ${columns.names.join(", ")}; received ${name}.`);
  }
  function predict(x: Matrix, solutions: readonly NetworkSolution[], out?: Matrix): Matrix {
    const scores = predictScores(placeRows(columns, network, graph, x), { pooled: path.pooled, solutions });
    return expandScores(network, scores, backend, out);
  }

  return {
    warnings: trained.warnings,
    components: trained.components,
    converged: path.unconverged === 0,
    samples,
    penalty,
    neighbours,
    predict: (x, components) => predict(x, [at(components)]),
    predictPath: (x, out) => void predict(x, path.solutions, out),
    strengths: (components) => ({ sparsity: path.sparsity, fusion: at(components).fusion }),
    clusters(components, regressor) {
      const { names } = columns;
      const regressors = regressor === undefined ? [...names.keys()] : [indexOfRegressor(regressor)];
      return clustersOf(network, at(components), regressors);
    },
    selected(components, sample) {
      const rows = sample === undefined ? [...samples.keys()] : [rowOfSample(sample)];
      const kept = selectedBy(columns, network, at(components), rows);
      return columns.regressorParts
        .filter((part) => columnLabels(part).some((label) => kept.includes(label)))
        .map(({ name }) => name);
    },
    effects(sample, components, response = 0) {
      const { axis, start, size }: CurvePart = responses[indexOfPart(responses, "response", response)];
      const effects = effectsOf(columns, network, at(components), rowOfSample(sample));
      return Object.fromEntries(
        Array.from(effects, ([name, values]) => [
          name,
          gridCurve(axis, values.subarray(start, start + size)),
        ]),
      );
    },
    fittedCurves: (components) => fittedCurvesOf(network, at(components), backend),
    describe: ({ components }) =>
      describeNetwork(columns, responses, trained, {
        solution: at(components),
        fusion: fusionsOf(settings).values[components - 1],
      }),
    save: () => networkState(trained),
  };
}
