// Guan (2020), Tables 2.1 and 2.2, on its grids of roughness and on the usual ones; then real curves.
import { createRandom, type DataInput } from "@foldwise/core";
import { bsplineBasis } from "@foldwise/functional";
import { penalizedSpline, truncatedLinear } from "@foldwise/functional-sparse";
import { multiply, toRows, transpose } from "@foldwise/linalg";
import { mean, meanAndDeviation } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { DTI, errorFinding, GAIT, heldOut, logTotals, realStudy, WEATHER } from "./local/real.js";
import { type Slope, splineCurves, squaredError } from "./local/slopes.js";

const SLOPES: Record<string, Slope> = {
  I: (t) => (t < 0.5 ? 1 : 0),
  II: (t) => (t < 0.5 ? Math.sin(2 * Math.PI * t) : 0),
  III: (t) => (t < 0.5 ? Math.cos(2 * Math.PI * t) + 1 : 0),
};

const CURVES = splineCurves(101, 66);

/** The paper's κ of 1e-3, …, 1e-10 as roughnesses, which are for curves of variance 1: q·Σ var ∫x·Bₖ is their unit. */
function paperGrid(): number[] {
  const splines = toRows(
    transpose(bsplineBasis({ domain: [0, 1], size: 103, ends: "repeated" }).evaluate(CURVES.axis)),
  );
  const unit = splines.reduce(
    (sum, spline) => sum + splines.length * CURVES.variance(Float64Array.from(spline)),
    0,
  );
  return [3, 4, 5, 6, 7, 8, 9, 10].map((power) => 10 ** -power / unit);
}

/** The noise has half the signal's variance. */
function* replicates(scenario: string, rows: number, count: number): Iterable<DataInput> {
  const { axis, draw, loadings, variance } = CURVES;
  const [random, slope] = [createRandom(1), axis.map(SLOPES[scenario])];
  const noise = Math.sqrt(variance(slope) / 2);
  for (let done = 0; done < count; done++) {
    const x = draw(random, rows);
    const signal = multiply(x, [loadings(slope)], { transposeB: true }).data;
    yield { x, axis, y: signal.map((value) => value + noise * random.normal()) };
  }
}

function* simulation(): Iterable<Finding> {
  const grid = paperGrid();
  const spline = penalizedSpline({ roughnesses: grid });
  const cases = [
    {
      scenario: "III",
      rows: 100,
      count: 100,
      cutoff: 0.5,
      spread: 0.09,
      error: "1.36 ± 1.05 (spline 2.46)",
      most: 1.95,
      beatsSpline: true,
    },
    {
      scenario: "II",
      rows: 500,
      count: 50,
      cutoff: 0.59,
      spread: 0.03,
      error: "0.21 ± 0.11 (spline 0.24)",
      most: 0.26,
      beatsSpline: false,
    },
  ];
  for (const { scenario, rows, count, cutoff, spread, error, most, beatsSpline } of cases) {
    const [cutoffs, errors, splineErrors, usualCutoffs, usualErrors]: number[][] = [[], [], [], [], []];
    for (const data of replicates(scenario, rows, count)) {
      const pilot = spline.fit(data);
      const { fitted } = truncatedLinear({
        pilotRoughness: grid[pilot.components - 1],
        roughnesses: grid.slice(4, 7),
      }).fit(data);
      const usual = truncatedLinear().fit(data).fitted;
      cutoffs.push(fitted.cutoff());
      usualCutoffs.push(usual.cutoff());
      errors.push(100 * squaredError(fitted.slope(), SLOPES[scenario]));
      usualErrors.push(100 * squaredError(usual.slope(), SLOPES[scenario]));
      splineErrors.push(100 * squaredError(pilot.fitted.slope(), SLOPES[scenario]));
    }
    const place = `scenario ${scenario}, n = ${rows}, ${count} replicates of 200`;
    yield {
      quantity: `Cutoff, ${place}`,
      published: `${cutoff.toFixed(2)} ± ${spread}`,
      measured: meanAndDeviation(cutoffs, 2),
      gate: { text: "within 0.04", met: Math.abs(mean(cutoffs) - cutoff) <= 0.04 },
    };
    yield {
      quantity: `ISE × 100, ${place}`,
      published: error,
      measured: `${meanAndDeviation(errors, 2)} (spline ${mean(splineErrors).toFixed(2)})`,
      gate: {
        text: `at most ${most}${beatsSpline ? ", and below the spline's" : ""}`,
        met: mean(errors) <= most && (!beatsSpline || mean(errors) < mean(splineErrors)),
      },
    };
    yield {
      quantity: `Cutoff and ISE × 100 with default settings, ${place}`,
      published: "as above",
      measured: `${meanAndDeviation(usualCutoffs, 2)} and ${meanAndDeviation(usualErrors, 2)}`,
    };
  }
  for (const [scenario, published] of Object.entries({ I: 4.57, II: 1.44, III: 2.46 })) {
    const errors = Array.from(
      replicates(scenario, 100, 100),
      (data) => 100 * squaredError(spline.fit(data).fitted.slope(), SLOPES[scenario]),
    );
    yield {
      quantity: `Penalized spline, ISE × 100, scenario ${scenario}, n = 100, 100 replicates of 200`,
      published: String(published),
      measured: meanAndDeviation(errors, 2),
      gate: { text: "within 20%", met: Math.abs(mean(errors) / published - 1) <= 0.2 },
    };
  }
}

function* real(task: string, data: DataInput): Iterable<Finding> {
  yield errorFinding(task, heldOut(truncatedLinear(), data), { spline: heldOut(penalizedSpline(), data) });
  yield {
    quantity: "Cutoff, all rows",
    published: "none",
    measured: truncatedLinear().fit(data).fitted.cutoff().toPrecision(3),
  };
}

export const studies: Study[] = [
  { name: "truncated-simulation", title: "Truncated model: simulation", run: simulation },
  realStudy("truncated-weather-real", "Truncated model: Canadian weather", WEATHER, (temperature, rain) =>
    real("log₁₀ of yearly precipitation from daily temperature", {
      ...temperature.curve,
      y: logTotals(rain),
    }),
  ),
  realStudy("truncated-gait-real", "Truncated model: gait", GAIT, (hip, knee) =>
    real("Knee angle at 0.175 of the cycle from the hip curve", { ...hip.curve, y: knee.numbers("0.175") }),
  ),
  realStudy("truncated-dti-real", "Truncated model: DTI", DTI, (scans) => {
    const { curve, numbers, texts } = scans.complete("pasat");
    return real("PASAT score from anisotropy, new subjects", {
      ...curve,
      y: numbers("pasat"),
      groups: texts("ID"),
    });
  }),
];
