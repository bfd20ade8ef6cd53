import { type Backend, type Fitted, type Matrix, SettingError, type Warning } from "@foldwise/core";
import { normalQuantile } from "@foldwise/core/statistics";
import type { Curve, Surface } from "@foldwise/functional";
import { familyOf } from "../families/catalogue.js";
import { categoryChance } from "../families/ordered.js";
import type { AdditiveSettings } from "../settings.js";
import { describeFit } from "./describe.js";
import type { AdditiveEffect } from "./effect.js";
import { fixedEffects, randomEffects, slopesOf } from "./effects.js";
import type { Learned, TermSummary } from "./learned.js";
import { posteriorOf } from "./posterior.js";
import { type Given, meanAt, predictLinks } from "./predict.js";
import { learnedState } from "./state.js";

/** N × T each. */
export interface AdditivePrediction {
  /** The expected response. */
  readonly mean: Matrix;
  /** The linear predictor, offset included, and its standard errors. */
  readonly link: Matrix;
  readonly standardErrors: Matrix;
  /** For the ordered family: the chance of each of `categories`. Else empty. */
  readonly probabilities: readonly Matrix[];
}

export interface AdditiveFitted extends Fitted {
  readonly terms: readonly TermSummary[];
  readonly familyParameters: Readonly<Record<string, number>>;
  /** For the ordered family: the values of the response, rising. Else empty. */
  readonly categories: readonly number[];
  /** Effective, over all terms. */
  readonly degreesOfFreedom: number;
  /** A share of 1. */
  readonly devianceExplained: number;
  /** Laplace's approximation, which for Gaussian data is the restricted likelihood. */
  readonly logMarginalLikelihood: number;
  readonly converged: boolean;
  readonly iterations: number;
  /** By the name of the term, and for a factor `term=level`: the difference from its first level. */
  effects(): Record<string, AdditiveEffect>;
  /** By the name of the term, and then by level. */
  randomEffects(): Record<string, Record<string, AdditiveEffect>>;
  /** β(s, t) of each plain integral by its curve's name; β(s) if the term is constant. */
  slopes(): Record<string, Curve | Surface>;
  /** β(s), of a model that has just one such. */
  slope(): Curve;
  /** `x` is `model.transform(data).x`. */
  predictGiven(x: Matrix, given?: Given): AdditivePrediction;
}

function warningsOf({ converged, iterations, terms, certainPoints }: Learned): Warning[] {
  const leftOut = terms.fixed.filter(({ centre }) => centre.columns === 0);
  const stopped = {
    code: "NOT_CONVERGED",
    message: `The search for the penalties stopped after ${iterations} rounds without converging; raise maxIterations, or simplify the terms.`,
  };
  const separated = {
    code: "SEPARATION",
    message: `${certainPoints} points are fitted with certainty, so some effects may be infinite and their standard errors meaningless.`,
  };
  return [
    ...(converged ? [] : [stopped]),
    ...(certainPoints > 0 ? [separated] : []),
    ...leftOut.map(({ name }) => ({
      code: "CONSTANT_TERM",
      message: `The term ${name} is the same in all training rows, and was left out.`,
    })),
  ];
}

export function createFitted(settings: AdditiveSettings, learned: Learned, backend: Backend): AdditiveFitted {
  const {
    categories,
    parameters,
    summaries,
    devianceExplained,
    logMarginalLikelihood,
    converged,
    iterations,
  } = learned;
  const family = familyOf(settings.family, categories);
  const posterior = posteriorOf(settings, learned, family.density(parameters), backend);
  return {
    terms: summaries,
    familyParameters: Object.fromEntries(family.parameters.map(({ name }, k) => [name, parameters[k]])),
    categories,
    degreesOfFreedom: summaries.reduce((sum, { degreesOfFreedom }) => sum + degreesOfFreedom, 0),
    devianceExplained,
    logMarginalLikelihood,
    converged,
    iterations,
    warnings: warningsOf(learned),
    effects: () => fixedEffects(posterior),
    randomEffects: () => randomEffects(posterior),
    slopes: () => slopesOf(posterior),
    slope() {
      const [only, ...others] = Object.values(slopesOf(posterior));
      if (only && "basis" in only && others.length === 0) return only;
      throw new SettingError(
        "slope() needs a model with one integral, constant along the response; use slopes().",
      );
    },
    predict: (x) => meanAt(posterior, predictLinks(posterior, x, {})),
    predictInterval(x, _components, confidence) {
      const links = predictLinks(posterior, x, {}, { withErrors: true });
      const z = normalQuantile((1 + confidence) / 2);
      return { lower: meanAt(posterior, links, -z), upper: meanAt(posterior, links, z) };
    },
    predictGiven(x, given = {}) {
      const links = predictLinks(posterior, x, given, { withErrors: true });
      const { link, standardErrors } = links;
      const chance = categoryChance(parameters);
      const probabilities = categories.map((_, c) => ({
        ...link,
        data: link.data.map((value) => chance(c, value)),
      }));
      return { mean: meanAt(posterior, links), link, standardErrors, probabilities };
    },
    describe: () => describeFit(posterior, family),
    save: () => learnedState(learned),
  };
}
