// Gurer, Shang, Mandal and Beyaztas (2024), section 3, at n = 250. The paper shows boxplots and gives one number.
import { createRandom } from "@foldwise/core";
import { robustSparseFpls, sparseFpls } from "@foldwise/functional-pls";
import { mean, median } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { bestCount, splineDesign } from "./spline-fpls/design.js";

const ROWS = 250;
const OUTLIERS = 25;
const REPLICATES = 50;
const TUNED_REPLICATES = 20;
/** The slope of design II is all but 0 from this point of 501 on. */
const ZERO_FROM = 368;
const PLOTTED = "boxplot only";

const DESIGNS = [
  {
    name: "I",
    sparsity: 0,
    spoiled: 3,
    slope: (t: number) => 3 * t + Math.exp(t * t) * Math.cos(3 * Math.PI * t) + 1,
  },
  {
    name: "II",
    sparsity: 0.3,
    spoiled: 15,
    slope: (t: number) => Math.sin(4 * Math.PI * t) * Math.exp(-10 * t * t),
  },
];

function bounded(
  quantity: string,
  value: number,
  side?: "at most" | "at least",
  bound = 0,
  published = PLOTTED,
): Finding {
  const gate = side && {
    text: `${side} ${bound}`,
    met: side === "at most" ? value <= bound : value >= bound,
  };
  return { quantity, published, measured: value.toPrecision(3), gate };
}

function* fixedSettings(): Iterable<Finding> {
  for (const { name, sparsity, spoiled, slope } of DESIGNS) {
    const design = splineDesign(50, slope);
    for (const outliers of [0, OUTLIERS]) {
      const random = createRandom(1);
      const settings = { basisSize: 20, components: 2, sparsity };
      const runs = Array.from({ length: REPLICATES }, () => {
        const data = design.draw(random, ROWS, outliers);
        return {
          plain: sparseFpls(settings).fit(data).fitted,
          robust: robustSparseFpls(settings).fit(data).fitted,
          exact: robustSparseFpls({ ...settings, exactZeros: true }).fit(data).fitted,
        };
      });
      const place = `${name}, ${outliers ? "10% outliers" : "clean"}`;
      const error = (fit: keyof (typeof runs)[0]): number =>
        median(runs.map((run) => design.testError(run[fit], 2) / design.noiseVariance));
      const rejected = (start: number, end: number): number =>
        100 *
        mean(
          runs.map(({ robust }) =>
            mean(
              robust
                .caseWeights()
                .weights.slice(start, end)
                .map((w) => Number(w === 0)),
            ),
          ),
        );
      yield bounded(
        `${place}: median MSPE/σ², not robust`,
        error("plain"),
        outliers ? "at least" : undefined,
        spoiled,
      );
      yield bounded(`${place}: median MSPE/σ², robust`, error("robust"), "at most", 1.3);
      yield bounded(`${place}: % of clean cases rejected`, rejected(outliers, ROWS), "at most", 2, "none");
      if (outliers)
        yield bounded(`${place}: % of outliers rejected`, rejected(0, outliers), "at least", 90, "none");
      if (sparsity === 0) continue;
      const logError = median(runs.map(({ robust }) => Math.log(design.slopeError(robust, 2, ZERO_FROM))));
      yield bounded(`${place}: median log ISE₀, robust`, logError, "at most", -10, "about −12");
      yield bounded(`${place}: median MSPE/σ², exactZeros`, error("exact"), "at most", 1.3, "none");
      const exact = mean(
        runs.map((run) => Number(run.exact.regions().every(({ to }) => to <= ZERO_FROM / 500))),
      );
      yield bounded(
        `${place}: % of exactZeros fits that are 0 on the whole zero region`,
        100 * exact,
        "at least",
        50,
        "none",
      );
    }
  }
}

function* tunedSettings(): Iterable<Finding> {
  const design = splineDesign(50, DESIGNS[1].slope);
  const method = robustSparseFpls({ basisSizes: [4, 5, 8, 10, 20], components: 5, innerFolds: 10 });
  const random = createRandom(2);
  const runs = Array.from({ length: TUNED_REPLICATES }, () => {
    const model = method.fit(design.draw(random, ROWS, OUTLIERS));
    const count = bestCount(model);
    return [design.testError(model.fitted, count), design.slopeError(model.fitted, count, ZERO_FROM)];
  });
  const place = `II, 10% outliers, tuned as in the paper, ${TUNED_REPLICATES} replicates`;
  yield bounded(
    `${place}: median MSPE/σ²`,
    median(runs.map(([error]) => error / design.noiseVariance)),
    "at most",
    1.3,
  );
  yield bounded(
    `${place}: median log ISE₀`,
    median(runs.map(([, error]) => Math.log(error))),
    "at most",
    -10,
    "about −12",
  );
}

export const studies: Study[] = [
  {
    name: "spline-fpls-robust",
    title: `RSFPLS: 20 B-splines, 2 components, ${REPLICATES} replicates`,
    run: fixedSettings,
  },
  { name: "spline-fpls-tuned", title: "RSFPLS: trimmed cross-validation", run: tunedSettings },
];
