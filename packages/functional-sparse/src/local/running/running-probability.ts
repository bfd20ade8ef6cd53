import {
  type Backend,
  DataError,
  defineEstimator,
  type Fitted,
  type Matrix,
  type Method,
  type Plugin,
  type StateReader,
} from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { sigmoid } from "../../model/sigmoid.js";
import { describeRunning } from "./describe.js";
import { sumsWidth } from "./mean-curves.js";
import { type ClassDensity, runningOdds } from "./posterior.js";
import { checkRunningSettings, RUNNING_SETTINGS, type RunningProbabilitySettings } from "./settings.js";
import { priorsOf, type Signals, signalsOf } from "./signals.js";
import { type Trained, tunedPosterior } from "./tuned-posterior.js";

export interface RunningProbabilityFitted extends Fitted {
  readonly bandwidth: number;
  /** N × times: the probability of `priorClass` as each case unfolds. `x` is `model.transform(cases).x`. */
  probabilities(x: Matrix): Matrix;
}

/** Bayes' rule at each time, between two normal densities whose means depend on the time and on the prior. */
export const runningProbability: Plugin<
  RunningProbabilitySettings,
  Method<RunningProbabilityFitted>
> = defineEstimator({
  name: "running-probability",
  summary: "The probability of one of two outcomes at every time, from running curves and a prior",
  module: import.meta.url,
  classifies: true,
  hasCoefficients: false,
  accepts: { gaps: true },
  settings: RUNNING_SETTINGS,
  check: checkRunningSettings,
  ...piecewiseFit(function* (settings: RunningProbabilitySettings, data, context) {
    const signals = signalsOf(settings, context, data.x.columns);
    return createFitted(
      settings,
      signals,
      yield* tunedPosterior(settings, signals, data, context),
      context.backend,
    );
  }),
  restore(settings, saved, context) {
    const signals = signalsOf(settings, context, context.variables);
    const classes = saved.objects("classes").map((density) => readDensity(density, signals));
    if (classes.length !== 2) saved.fail("classes", `expected 2, found ${classes.length}.`);
    const trained: Trained = {
      classes,
      bandwidth: saved.number("bandwidth"),
      priorClass: saved.integer("priorClass", 0, 1),
      share: saved.number("share"),
      accuracy: saved.vector("accuracy", signals.axis.length),
      warnings: [],
    };
    return createFitted(settings, signals, trained, context.backend);
  },
});

function readDensity(saved: StateReader, signals: Signals): ClassDensity {
  const priors = saved.vector("priors");
  const covariance = saved.matrix("covariance", signals.curves.length, signals.curves.length);
  if (!cholesky(covariance)) saved.fail("covariance", "it is not positive definite.");
  const sums = saved.matrix("sums", priors.length, sumsWidth(signals));
  return { name: saved.text("name"), priors, sums, covariance };
}

function createFitted(
  { time = Number.POSITIVE_INFINITY }: RunningProbabilitySettings,
  signals: Signals,
  trained: Trained,
  backend: Backend,
): RunningProbabilityFitted {
  const { bandwidth, priorClass, share, accuracy, warnings } = trained;
  const moment = signals.order.filter((j) => signals.axis[j] <= time).at(-1) as number;
  const variables = signals.curves.length * signals.axis.length + Number(signals.priorColumn >= 0);

  function odds(x: Matrix): Matrix {
    if (x?.columns !== variables)
      throw new DataError(`expected model.transform(cases).x, a matrix of ${variables} columns.`);
    return runningOdds(signals, trained, x, priorsOf(signals, x, share), backend);
  }

  return {
    bandwidth,
    warnings,
    probabilities(x) {
      const all = odds(x);
      return { ...all, data: all.data.map(sigmoid) };
    },
    predict(x) {
      const { columns, data } = odds(x);
      const out = zeros(x.rows, 2);
      for (let i = 0; i < x.rows; i++) {
        out.data[2 * i + priorClass] = sigmoid(data[i * columns + moment]);
        out.data[2 * i + 1 - priorClass] = sigmoid(-data[i * columns + moment]);
      }
      return out;
    },
    describe: () => describeRunning(signals, trained, backend),
    save: () => ({
      bandwidth,
      priorClass,
      share,
      accuracy,
      classes: trained.classes.map(({ name, priors, sums, covariance }) => ({
        name,
        priors,
        sums,
        covariance,
      })),
    }),
  };
}
