// Uzochukwu (2020), section 4.4.1: prediction from 30 rows of 20 variables, of which three directions matter.
import { createRandom, type Matrix, type Method } from "@foldwise/core";
import { multiply, rowRange, selectRows } from "@foldwise/linalg";
import { range, symmetricEigen } from "@foldwise/linalg/toolkit";
import { emPls, envelopePls, pcr, simpls } from "@foldwise/pls-sparse";
import type { Finding, Study } from "../study.js";
import { autoregressive, drawData, randomRotation } from "./sparse/simulate.js";

const [DATA_SETS, ROWS, VARIABLES, RESPONSES, COMPONENTS, FOLDS] = [100, 30, 20, 3, 3, 10];

const METHODS = {
  "least squares": pcr({ components: VARIABLES }),
  SIMPLS: simpls({ components: COMPONENTS }),
  "envelope PLS": envelopePls({ components: COMPONENTS }),
  // As many steps as the thesis takes.
  "EM-PLS": emPls({ components: COMPONENTS, maxIterations: 150 }),
};

const SCENARIOS: readonly { rho: number; gated: boolean; published: Record<keyof typeof METHODS, number> }[] =
  [
    {
      rho: 0.8,
      gated: true,
      published: { "least squares": 2.16, SIMPLS: 1.22, "envelope PLS": 1.2, "EM-PLS": 1.31 },
    },
    {
      rho: 0.01,
      gated: false,
      published: { "least squares": 3.44, SIMPLS: 2.24, "envelope PLS": 1.8, "EM-PLS": 2.41 },
    },
  ];

/** The mean over the folds of the Frobenius norm of the held-out residuals. */
function score(method: Method, { x, y }: { x: Matrix; y: Matrix }): number {
  let sum = 0;
  for (let fold = 0; fold < FOLDS; fold++) {
    const [training, heldOut] = [false, true].map((side) =>
      range(0, ROWS).filter((row) => (row % FOLDS === fold) === side),
    );
    const predicted = method
      .fit({ x: selectRows(x, training), y: selectRows(y, training) })
      .predict(selectRows(x, heldOut));
    sum += Math.hypot(...selectRows(y, heldOut).data.map((value, i) => value - predicted.data[i]));
  }
  return sum / FOLDS;
}

function dataSets(rho: number): { x: Matrix; y: Matrix }[] {
  const random = createRandom(1);
  const variances = symmetricEigen(autoregressive(VARIABLES, rho)).values;
  return Array.from({ length: DATA_SETS }, () => {
    const axes = randomRotation(random, VARIABLES);
    const effects = Array.from({ length: COMPONENTS }, () =>
      Array.from({ length: RESPONSES }, () => 2 * random.uniform()),
    );
    const coefficients = multiply(rowRange(axes, 0, COMPONENTS), effects, { transposeA: true });
    return drawData(random, { rows: ROWS, axes, variances, coefficients, delta: 0.8 });
  });
}

function* run(): Iterable<Finding> {
  for (const { rho, gated, published } of SCENARIOS) {
    const sets = dataSets(rho);
    let leastSquares = Number.NaN;
    for (const name of Object.keys(METHODS) as (keyof typeof METHODS)[]) {
      const measured = sets.reduce((sum, data) => sum + score(METHODS[name], data), 0) / DATA_SETS;
      const near = Math.abs(measured / published[name] - 1) <= 0.3;
      if (name === "least squares") leastSquares = measured;
      const gate =
        name === "least squares"
          ? { text: "± 30%", met: near }
          : { text: "± 30%, below 0.7 × least squares", met: near && measured < 0.7 * leastSquares };
      yield {
        quantity: `ρ = ${rho}, ${name}: held-out error`,
        published: published[name].toFixed(2),
        measured: measured.toFixed(2),
        gate: gated && name !== "EM-PLS" ? gate : undefined,
      };
    }
  }
}

export const studies: readonly Study[] = [
  { name: "sparse-prediction", title: "Envelope PLS, prediction", run },
];
