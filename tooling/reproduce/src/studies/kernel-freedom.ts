// Krämer and Braun (2007), "Kernelizing PLS, Degrees of Freedom, and Efficient Model Selection".
import { createRandom } from "@foldwise/core";
import { kernelPls } from "@foldwise/pls-kernel";
import type { Finding, Study } from "../study.js";

const [ROWS, DRAWS, COMPONENTS, NOISE] = [100, 1000, 8, 0.1];

/** The mean estimate, beside what it estimates: Σ cov(ŷᵢ, yᵢ)/σ². Both include the intercept. */
function simulate(sigma: number): { estimated: Float64Array; covariance: Float64Array } {
  const random = createRandom(1);
  const x = Array.from({ length: ROWS }, () => [Math.PI * (2 * random.uniform() - 1)]);
  const [estimated, covariance] = [0, 1].map(() => new Float64Array(COMPONENTS));
  const fitSums = new Float64Array(COMPONENTS * ROWS);
  const noiseSums = new Float64Array(ROWS);
  for (let draw = 0; draw < DRAWS; draw++) {
    const noise = x.map(() => NOISE * random.normal());
    const data = { x, y: x.map(([at], i) => Math.sin(at) / at + noise[i]) };
    const { selection } = kernelPls({ sigma, components: COMPONENTS, criterion: "gmdl" }).fit(data).fitted;
    const model = kernelPls({ sigma, components: COMPONENTS }).fit(data);
    for (let i = 0; i < ROWS; i++) noiseSums[i] += noise[i];
    for (let a = 0; a < COMPONENTS; a++) {
      estimated[a] += (1 + (selection?.degrees[a] ?? Number.NaN)) / DRAWS;
      for (const [i, fit] of model.predict(x, { components: a + 1 }).data.entries()) {
        covariance[a] += fit * noise[i];
        fitSums[a * ROWS + i] += fit;
      }
    }
  }
  for (const [at, sum] of fitSums.entries())
    covariance[Math.floor(at / ROWS)] -= (sum * noiseSums[at % ROWS]) / DRAWS;
  return { estimated, covariance: covariance.map((sum) => sum / ((DRAWS - 1) * NOISE ** 2)) };
}

function* sinc(): Iterable<Finding> {
  const listed = (values: Float64Array): string => Array.from(values, (value) => value.toFixed(1)).join(", ");
  for (const sigma of [0.5, 0.1]) {
    const { estimated, covariance } = simulate(sigma);
    const gap = Math.max(...estimated.map((value, a) => Math.abs(value / covariance[a] - 1)));
    const steps = estimated.map((value, a) => value - (estimated[a - 1] ?? 1));
    const concave = steps.every((step, a) => a === 0 || step <= steps[a - 1]);
    yield {
      quantity: `Width ${sigma}: mean degrees of freedom with the intercept, 1 to ${COMPONENTS} components`,
      published: "A plot: concave, above the count",
      measured: `${listed(estimated)} (${concave ? "concave" : "not concave throughout"})`,
      gate: { text: "above the count + 1", met: estimated.every((value, a) => value > a + 2) },
    };
    yield {
      quantity: `Width ${sigma}: largest gap to Σ cov(ŷ, y)/σ², ${DRAWS} draws`,
      published: "",
      measured: `${(100 * gap).toFixed(1)}%`,
      gate: { text: "within 5%", met: gap <= 0.05 },
    };
  }
}

export const studies: Study[] = [
  { name: "kernel-freedom", title: "Krämer and Braun 2007, Figure 2", run: sinc },
];
