import { type CurvePart, type FitContext, type Fitted, type Matrix, SettingError } from "@foldwise/core";
import { responseCurves } from "@foldwise/core/toolkit";
import { type Curve, gridCurve } from "@foldwise/functional";
import type { Columns } from "./columns.js";
import { describeNetwork } from "./describe.js";
import { createGraph } from "./graph.js";
import type { NetworkSolution } from "./path.js";
import { expandScores, placeRows, predictScores } from "./predict.js";
import { clustersOf, effectsOf, fittedCurvesOf, selectedBy } from "./results.js";
import { fusionsOf, type NetworkLassoSettings } from "./settings.js";
import { networkState } from "./state.js";
import type { Trained } from "./train.js";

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
  clusters(components?: number, options?: { regressor?: string }): Int32Array;
  /** The regressors that any sample keeps, or the one sample given by name or index. */
  selected(components?: number, options?: { sample?: string | number }): string[];
  /** One sample's curves by regressor, and "(intercept)". Of several response curves, `response` names one. */
  effects(
    sample: string | number,
    options?: { components?: number; response?: string },
  ): Record<string, Curve>;
  /** N × M: each sample's fit from its own curves. */
  fittedCurves(components?: number): Matrix;
}

export function fittedFrom(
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

  function solutionAt(components = trained.components ?? path.solutions.length): NetworkSolution {
    if (Number.isInteger(components) && path.solutions[components - 1]) return path.solutions[components - 1];
    throw new SettingError(
      `components must be a whole number from 1 to ${path.solutions.length}; received ${components}.`,
    );
  }
  function rowOfSample(sample: string | number): number {
    const row = typeof sample === "string" ? samples.indexOf(sample) : sample;
    if (Number.isInteger(row) && row >= 0 && row < samples.length) return row;
    throw new SettingError(
      `sample must be a training sample's name, or 0 to ${samples.length - 1}; received ${sample}.`,
    );
  }
  function indexIn(names: readonly string[], what: string, name: string | undefined): number {
    const index = name === undefined && names.length === 1 ? 0 : names.indexOf(name as string);
    if (index >= 0) return index;
    throw new SettingError(`${what} must be one of ${names.join(", ")}; received ${name}.`);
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
    predict: (x, components) => predict(x, [solutionAt(components)]),
    predictPath: (x, out) => void predict(x, path.solutions, out),
    strengths: (components) => ({ sparsity: path.sparsity, fusion: solutionAt(components).fusion }),
    clusters(components, { regressor } = {}) {
      const { names } = columns;
      const regressors =
        regressor === undefined ? [...names.keys()] : [indexIn(names, "regressor", regressor)];
      return clustersOf(network, solutionAt(components), regressors);
    },
    selected: (components, { sample } = {}) =>
      selectedBy(
        columns,
        network,
        solutionAt(components),
        sample === undefined ? [...samples.keys()] : [rowOfSample(sample)],
      ),
    effects(sample, { components, response } = {}) {
      const names = responses.map(({ name }) => name);
      const { axis, start, size }: CurvePart = responses[indexIn(names, "response", response)];
      const effects = effectsOf(columns, network, solutionAt(components), rowOfSample(sample));
      return Object.fromEntries(
        Array.from(effects, ([name, values]) => [
          name,
          gridCurve(axis, values.subarray(start, start + size)),
        ]),
      );
    },
    fittedCurves: (components) => fittedCurvesOf(network, solutionAt(components), backend),
    describe: ({ components }) =>
      describeNetwork(columns, responses, trained, {
        solution: solutionAt(components),
        fusion: fusionsOf(settings)[components - 1],
      }),
    save: () => networkState(trained),
  };
}
