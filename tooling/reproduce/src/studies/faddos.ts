// Cao, Cao, Wang, Tsui and Li (2023), Table 2 at n = 200; then real curves.
import { createRandom, type DataInput, type Model } from "@foldwise/core";
import { type FaddosFitted, faddos, fdos } from "@foldwise/functional-sparse";
import { multiply } from "@foldwise/linalg";
import { addScaled, logSpaced } from "@foldwise/linalg/toolkit";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { DTI, errorFinding, GAIT, heldOut, realStudy, WEATHER } from "./local/real.js";
import { type Slope, splineCurves, squaredError } from "./local/slopes.js";

const ROWS = 200;
const NOISE_VARIANCE = 0.022;
const isIdle = (t: number): boolean => t > 1 / 3 && t < 2 / 3;
const SLOPES: readonly Slope[] = [
  (t) => (isIdle(t) ? 0 : 2 * Math.sign(0.5 - t) * Math.sin(3 * Math.PI * t)),
  (t) => 1.5 * t * t + 2 * Math.sin(3 * Math.PI * t),
  ...Array.from({ length: 8 }, (): Slope => () => 0),
];
const CURVES = splineCurves(1000, 52);

function* replicates(count: number): Iterable<DataInput> {
  const { axis, draw, loadings } = CURVES;
  const random = createRandom(1);
  for (let done = 0; done < count; done++) {
    const y = new Float64Array(ROWS).map(() => 1 + Math.sqrt(NOISE_VARIANCE) * random.normal());
    const curves = SLOPES.map((slope, j) => {
      const x = draw(random, ROWS);
      addScaled(y, 0, 1, multiply(x, [loadings(axis.map(slope))], { transposeB: true }).data, 0, ROWS);
      return [`x${j + 1}`, { x, axis }];
    });
    yield { x: Object.fromEntries(curves), y };
  }
}

const QUANTITIES = {
  test: "expected test MSE × 1000",
  idle: "ISE × 1000 where β₁ is zero",
  busy: "ISE × 1000 where β₁ is not",
  second: "ISE × 1000 of β₂",
  dropped: "share of null curves dropped",
  kept: "share of true curves kept",
  zeros: "zero coefficients in β₁",
};
type Quantity = keyof typeof QUANTITIES;
type Scores = Record<Quantity, number>;

function scoresOf({ fitted, components }: Model<FaddosFitted>): Scores {
  const { axis, variance } = CURVES;
  const slopes = fitted.slopes();
  const misfit = SLOPES.reduce((sum, slope, j) => {
    const values = slopes[`x${j + 1}`]?.evaluate(axis);
    return sum + variance(axis.map((t, at) => slope(t) - (values?.[at] ?? 0)));
  }, 0);
  const kept = Number("x1" in slopes) + Number("x2" in slopes);
  return {
    test: 1000 * (NOISE_VARIANCE + misfit + (fitted.intercept(components)[0] - 1) ** 2),
    idle: 1000 * squaredError(slopes.x1, SLOPES[0], isIdle),
    busy: 1000 * squaredError(slopes.x1, SLOPES[0], (t) => !isIdle(t)),
    second: 1000 * squaredError(slopes.x2, SLOPES[1]),
    dropped: 1 - (Object.keys(slopes).length - kept) / 8,
    kept: kept / 2,
    zeros: slopes.x1?.coefficients.filter((value) => value === 0).length ?? 30,
  };
}

const average = (all: readonly Scores[], quantity: Quantity): number =>
  mean(all.map((scores) => scores[quantity]));

function* findings(
  setting: string,
  all: readonly Scores[],
  published: Partial<Scores>,
  bounds: Partial<Record<Quantity, readonly [number, number]>> = {},
): Iterable<Finding> {
  for (const [quantity, value] of Object.entries(published) as [Quantity, number][]) {
    const [measured, range] = [average(all, quantity), bounds[quantity]];
    yield {
      quantity: `${setting}, ${all.length} replicates of 100: ${QUANTITIES[quantity]}`,
      published: String(value),
      measured: measured.toFixed(2),
      gate: range && {
        text: `${range[0]} to ${range[1]}`,
        met: measured >= range[0] && measured <= range[1],
      },
    };
  }
}

const PUBLISHED = { test: 23.57, idle: 18.3, busy: 54.2, second: 49.1, dropped: 1, kept: 1 };

function* fixedPenalties(): Iterable<Finding> {
  const [first, second]: Scores[][] = [[], []];
  const settings = { roughness: 2e-4, scale: "none" } as const;
  for (const data of replicates(40)) {
    // The paper's λ₁ and λ₂ go with a summed loss. A fit at half of each largest value turns them into shares.
    const probe = faddos({ ...settings, penalty: 1, lassoShare: 0.5 }).fit(data).fitted;
    const { pilotRoughness } = probe;
    const fit = (lasso: number, group: number): Scores => {
      const [a, b] = [lasso / probe.strengths().lasso, group / probe.strengths().group];
      return scoresOf(
        faddos({ ...settings, pilotRoughness, penalty: (a + b) / (2 * ROWS), lassoShare: a / (a + b) }).fit(
          data,
        ),
      );
    };
    first.push(fit(0.25, 0.15));
    second.push(fit(0.5, 0.1));
  }
  yield* findings("FadDoS at λ₁ = 0.25, λ₂ = 0.15", first, PUBLISHED, {
    test: [23, 25],
    idle: [0, 40],
    busy: [0, 85],
    second: [0, 75],
    dropped: [0.97, 1],
  });
  for (const [quantity, direction] of [
    ["idle", -1],
    ["zeros", 1],
  ] as const) {
    const [before, after] = [first, second].map((all) => average(all, quantity));
    yield {
      quantity: `FadDoS at λ₁ = 0.5, λ₂ = 0.1: ${QUANTITIES[quantity]}`,
      published: "none",
      measured: after.toFixed(2),
      gate: {
        text: `${direction < 0 ? "below" : "above"} the first setting's ${before.toFixed(2)}`,
        met: Math.sign(after - before) === direction,
      },
    };
  }
}

function* tuned(): Iterable<Finding> {
  // The upper part of the usual path; its end, which keeps every curve, would only add time.
  const penalties = Array.from(logSpaced(1, 10 ** -2.2, 12));
  const [adaptive, plain]: Scores[][] = [[], []];
  for (const data of replicates(10)) {
    adaptive.push(scoresOf(faddos({ penalties }).fit(data)));
    plain.push(scoresOf(fdos({ penalties }).fit(data)));
  }
  yield* findings("FadDoS tuned", adaptive, PUBLISHED, { test: [23, 25], dropped: [0.97, 1] });
  yield* findings("FDoS tuned", plain, { test: 24.29, idle: 13.8, busy: 69.6, second: 57.3, dropped: 0.8 });
}

function* real(task: string, data: DataInput): Iterable<Finding> {
  const method = faddos({ basisSize: 20, roughness: 1e-4 });
  yield errorFinding(task, heldOut(method, data));
  const { fitted } = method.fit(data);
  const spans = Object.keys(fitted.slopes()).flatMap((curve) =>
    fitted
      .regions(undefined, curve)
      .map(({ from, to }) => `${curve} ${from.toPrecision(3)} to ${to.toPrecision(3)}`),
  );
  yield {
    quantity: "Kept, all rows",
    published: "none",
    measured: `${fitted.selected().join(", ")}; ${spans.join(", ")}`,
  };
}

export const studies: Study[] = [
  { name: "faddos-fixed", title: "FadDoS: simulation", run: fixedPenalties },
  { name: "faddos-tuned", title: "FadDoS: simulation", run: tuned },
  realStudy("faddos-weather-real", "FadDoS: Canadian weather", WEATHER, (temperature, rain) =>
    real("Latitude from temperature and precipitation", {
      x: { temperature: temperature.curve, precipitation: rain.curve },
      y: temperature.numbers("latitude_n"),
    }),
  ),
  realStudy("faddos-gait-real", "FadDoS: gait", GAIT, (hip, knee) => {
    const shuffled = {
      ...hip.curve,
      x: Array.from(createRandom(1).permutation(hip.curve.x.length), (row) => hip.curve.x[row]),
    };
    return real("Knee angle at 0.175 of the cycle from the hip curve and a shuffled copy", {
      x: { hip: hip.curve, shuffled },
      y: knee.numbers("0.175"),
    });
  }),
  realStudy("faddos-dti-real", "FadDoS: DTI", DTI, (scans) => {
    const { curve, numbers, texts } = scans.complete("pasat");
    const x = { anisotropy: curve, sex: texts("sex"), days: numbers("visit_time") };
    return real("PASAT score from anisotropy, sex and visit time, new subjects", {
      x,
      y: numbers("pasat"),
      groups: texts("ID"),
    });
  }),
];
