import { readFileSync } from "node:fs";
import { term } from "@foldwise/functional-additive";

export const mgcv = JSON.parse(readFileSync(new URL("./fixtures/mgcv.json", import.meta.url), "utf8"));

export const grid = (count) => Array.from({ length: count }, (_, k) => k / (count - 1));
export const t = grid(12);
export const s = grid(15);

export const predictors = {
  x: { x: mgcv.x, axis: s },
  v: { x: mgcv.v, axis: t },
  z: mgcv.z,
  w: mgcv.w,
  trials: mgcv.trials,
  subject: mgcv.subject.map(String),
  site: mgcv.site.map(String),
};

export const curvesOf = (response) =>
  mgcv.z.map((_, row) => t.map((_, j) => mgcv.responses[response][12 * row + j] ?? Number.NaN));

export const dataOf = (response) => ({ x: predictors, y: { x: curvesOf(response), axis: t } });

export function largestGap(actual, expected, { relative = false } = {}) {
  if (actual.length !== expected.length || actual.length === 0) return Number.POSITIVE_INFINITY;
  return Math.max(
    ...Array.from(
      actual,
      (value, k) => Math.abs(value - expected[k]) / (relative ? Math.abs(expected[k]) : 1),
    ),
  );
}

const intercept = term.intercept({ responseBasisSize: 8 });
const four = { responseBasisSize: 4 };
const chain = [0, 1, 2, 3, 4, 5].map((a, _, all) =>
  all.map((b) => (a === b ? (a % 5 === 0 ? 1 : 2) : -Number(Math.abs(a - b) === 1))),
);
const common = [0, 1, 2, 3].map((a, _, all) => all.map((b) => 0.5 + Number(a === b)));

export const FAMILIES = Object.keys(mgcv.fits).slice(0, 10);
export const usualTerms = [intercept, term.linear("z"), term.integral("x"), term.random("subject", four)];

/** The settings of each fit in make-mgcv.R. */
export const SETTINGS = {
  ...Object.fromEntries(FAMILIES.map((family) => [family, { family, terms: usualTerms }])),
  binomial: { family: "binomial", terms: usualTerms, trialsFrom: "trials" },
  given: {
    family: "poisson",
    terms: [
      { ...intercept, responsePenalty: 2 },
      term.linear("z", { responsePenalty: 3 }),
      term.integral("x", { penalty: 0.01, responsePenalty: 0.02 }),
      term.random("subject", { ...four, penalty: 5, responsePenalty: 7 }),
    ],
  },
  scalars: {
    terms: [
      intercept,
      term.smooth("w", { ...four, basisSize: 6 }),
      term.linear("site"),
      term.linear("z", { ...four, and: "w" }),
    ],
  },
  surfaces: {
    cyclic: true,
    period: 1.25,
    terms: [
      term.intercept({ responseBasisSize: 7 }),
      term.smooth("z", { and: "w", basisSize: 4, constant: true }),
      term.smooth("w", { ...four, by: "trials", basisSize: 4 }),
    ],
  },
  concurrent: {
    family: "poisson",
    offsetFrom: "w",
    terms: [
      intercept,
      term.smooth("v", { ...four, basisSize: 5 }),
      term.linear("v", { and: "x" }),
      term.historical("x", { ...four, basisSize: 4 }),
      term.random("subject", four),
    ],
  },
  past: {
    terms: [
      intercept,
      term.linear("y", four),
      term.integral("y", { ...four, basisSize: 4, lag: 2 / 11, window: 0.4 }),
      term.integral("x", { constant: true, basisSize: 5, lag: -0.1, window: 0.3 }),
    ],
  },
  nonlinear: { terms: [intercept, term.smoothIntegral("v", { ...four, basisSize: 4 })] },
  crossed: {
    family: "poisson",
    terms: [
      intercept,
      term.residual(four),
      term.randomGroups(),
      term.random("subject", { by: "z", constant: true }),
      term.random("site", four),
    ],
  },
  correlated: {
    terms: [
      intercept,
      term.random("subject", { ...four, levels: ["1", "2", "3", "4", "5", "6"], precision: chain }),
      term.random("site", { constant: true, levels: ["1", "2", "3", "4"], precision: common }),
    ],
  },
  scalar: {
    terms: [term.linear("z"), term.integral("v", { basisSize: 6 }), term.smooth("w", { basisSize: 5 })],
  },
};

export function caseData(name) {
  const data = dataOf(mgcv.fits[name].response);
  if (name === "scalar") return { ...data, y: data.y.x.map(([first]) => first) };
  return name === "crossed" ? { ...data, weights: mgcv.weights, groups: mgcv.subject } : data;
}

/** All that is known of the training rows. */
export function fittedValues(model, data) {
  const samples = mgcv.z.map((_, row) => row + 1);
  return model.fitted.predictGiven(model.transform(data).x, {
    groups: data.groups,
    samples,
    response: data.y.x,
  });
}
