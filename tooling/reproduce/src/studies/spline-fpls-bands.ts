// Guan (2020), Tables 3.1 to 3.3, at n = 100: FunPLS and SpaFunPLS, both tuned by BIC.
import { createRandom } from "@foldwise/core";
import { funPls, spaFunPls } from "@foldwise/functional-pls";
import { mean, meanAndDeviation } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { bestCount, type Design, splineDesign } from "./spline-fpls/design.js";

const REPLICATES = 100;
const basisSizes = [6, 7, 8, 9, 10, 11, 12, 13];
const METHODS = {
  FunPLS: funPls({ basisSizes, components: 10 }),
  SpaFunPLS: spaFunPls({ basisSizes, components: 5 }),
};
const FIGURES = ["ISE₀", "ISE", "test MSE"] as const;

type Name = keyof typeof METHODS;
type Figures = Record<(typeof FIGURES)[number] | "length", number[]>;

/** Published means ×10³, in the order of FIGURES. */
const SCENARIOS = [
  {
    name: "I",
    slope: (t: number) => Number(t < 0.5),
    FunPLS: [27.6, 32.8, 2.31],
    SpaFunPLS: [3.9, 23.7, 2.14],
  },
  {
    name: "II",
    slope: (t: number) => (t < 0.5 ? Math.sin(2 * Math.PI * t) : 0),
    FunPLS: [6.85, 7.76, 1.14],
    SpaFunPLS: [0.43, 4.78, 1.08],
  },
  {
    name: "III",
    slope: (t: number) => 3 * t + Math.exp(t * t) * Math.cos(3 * Math.PI * t) + 1,
    FunPLS: [null, 154, 32.9],
    SpaFunPLS: [null, 153, 32.9],
  },
];

/** Both methods see the same data. */
function simulate(design: Design, name: Name): Figures {
  const random = createRandom(1);
  const figures: Figures = { "ISE₀": [], ISE: [], "test MSE": [], length: [] };
  for (let replicate = 0; replicate < REPLICATES; replicate++) {
    const model = METHODS[name].fit(design.draw(random, 100));
    const [{ fitted }, count] = [model, bestCount(model)];
    figures["ISE₀"].push(1000 * design.slopeError(fitted, count, 250));
    figures.ISE.push(1000 * design.slopeError(fitted, count));
    figures["test MSE"].push(1000 * design.testError(fitted, count));
    figures.length.push(fitted.regions(count).reduce((sum, { from, to }) => sum + to - from, 0));
  }
  return figures;
}

function gatesOf(measured: Record<Name, Figures>): Record<string, Finding["gate"]> {
  const at = (name: Name, figure: keyof Figures): number => mean(measured[name][figure]);
  return {
    "FunPLS test MSE": { text: "within 0.05", met: Math.abs(at("FunPLS", "test MSE") - 1.14) <= 0.05 },
    "SpaFunPLS test MSE": { text: "within 0.05", met: Math.abs(at("SpaFunPLS", "test MSE") - 1.08) <= 0.05 },
    "SpaFunPLS ISE₀": { text: "at most 2.5", met: at("SpaFunPLS", "ISE₀") <= 2.5 },
    "SpaFunPLS ISE": {
      text: "at most 6.8, and below FunPLS",
      met: at("SpaFunPLS", "ISE") <= Math.min(6.8, at("FunPLS", "ISE")),
    },
    length: { text: "0.45 to 0.55", met: Math.abs(at("SpaFunPLS", "length") - 0.5) <= 0.05 },
  };
}

function* run(): Iterable<Finding> {
  for (const scenario of SCENARIOS) {
    const design = splineDesign(52, scenario.slope);
    const measured = { FunPLS: simulate(design, "FunPLS"), SpaFunPLS: simulate(design, "SpaFunPLS") };
    const gates = scenario.name === "II" ? gatesOf(measured) : {};
    for (const name of ["FunPLS", "SpaFunPLS"] as const) {
      for (const [i, figure] of FIGURES.entries()) {
        if (scenario[name][i] === null) continue;
        yield {
          quantity: `Scenario ${scenario.name}, ${name}: ${figure} ×10³`,
          published: `${scenario[name][i]}`,
          measured: meanAndDeviation(measured[name][figure], 2),
          gate: gates[`${name} ${figure}`],
        };
      }
    }
    yield {
      quantity: `Scenario ${scenario.name}, SpaFunPLS: length of the bands`,
      published: `none; the true length is ${scenario.name === "III" ? 1 : 0.5}`,
      measured: meanAndDeviation(measured.SpaFunPLS.length, 2),
      gate: gates.length,
    };
  }
}

export const studies: Study[] = [{ name: "spline-fpls-bands", title: "SpaFunPLS: simulation", run }];
