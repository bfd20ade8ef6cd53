// Uzochukwu (2020), Tables 5.2 and 5.8 at n = 500: which coefficients do the sparse methods find?
import { createRandom, type LinearFitted, type Method } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { eSpls, spls, twoStageSpls } from "@foldwise/pls-sparse";
import type { Finding, Study } from "../study.js";
import { drawData, randomRotation } from "./sparse/simulate.js";

const [DATA_SETS, ROWS, VARIABLES, ACTIVE, RESPONSES] = [200, 500, 12, 4, 3];

interface Rates {
  readonly accuracy: number;
  readonly tpr: number;
  readonly tnr: number;
}

interface Entry {
  readonly label: string;
  readonly method: Method<LinearFitted>;
  readonly published: string;
  readonly gate?: { readonly text: string; test(rates: Rates): boolean };
}

/** Each data set has a rotation of its own, and every method sees the same data sets. */
function measure(method: Method<LinearFitted>, components: number, active: readonly number[]): Rates {
  const random = createRandom(1);
  const coefficients = zeros(VARIABLES, RESPONSES);
  coefficients.data.set(active);
  const variances = Array.from({ length: VARIABLES }, (_, k) => (k < components ? 4 : k < ACTIVE ? 0.8 : 1));
  let [found, dropped] = [0, 0];
  for (let set = 0; set < DATA_SETS; set++) {
    const [axes, rotation] = [zeros(VARIABLES, VARIABLES), randomRotation(random, ACTIVE)];
    for (let k = 0; k < VARIABLES; k++) {
      if (k < ACTIVE) rowOf(axes, k).set(rowOf(rotation, k));
      else rowOf(axes, k)[k] = 1;
    }
    const { fitted } = method.fit(
      drawData(random, { rows: ROWS, axes, variances, coefficients, delta: 0.95 }),
    );
    for (const [i, estimate] of fitted.coefficients(components).data.entries()) {
      if (estimate !== 0 && coefficients.data[i] !== 0) found++;
      if (estimate === 0 && coefficients.data[i] === 0) dropped++;
    }
  }
  const [all, nonzero] = [
    DATA_SETS * VARIABLES * RESPONSES,
    DATA_SETS * active.filter((value) => value !== 0).length,
  ];
  return { accuracy: (found + dropped) / all, tpr: found / nonzero, tnr: dropped / (all - nonzero) };
}

function* findings(
  design: string,
  components: number,
  active: readonly number[],
  entries: readonly Entry[],
): Iterable<Finding> {
  for (const { label, method, published, gate } of entries) {
    const rates = measure(method, components, active);
    yield {
      quantity: `${design}, ${label}: accuracy / TPR / TNR`,
      published,
      measured: [rates.accuracy, rates.tpr, rates.tnr].map((rate) => rate.toFixed(3)).join(" / "),
      gate: gate && { text: gate.text, met: gate.test(rates) },
    };
  }
}

function methods(
  components: number,
): Record<"envelope" | "thresholded" | "twoStage", Pick<Entry, "label" | "method">> {
  const penalties = { penalties: [0.001, 0.003, 0.007], groupPenalties: [0.0005] };
  return {
    envelope: { label: "E-SPLS", method: eSpls({ components, penalty: 0.01 }) },
    thresholded: { label: "SPLS", method: spls({ components, sparsity: 0.8 }) },
    twoStage: {
      label: "two-stage SPLS",
      method: twoStageSpls({ components, basis: "envelope", ...penalties }),
    },
  };
}

function* run(): Iterable<Finding> {
  const [two, three] = [methods(2), methods(3)];
  yield* findings(
    "Whole variables",
    2,
    [-2, 4, 3, 1, 2.5, 4, 2, 1.5, 5, 4, -2, -1],
    [
      {
        ...two.envelope,
        published: "1 / 1 / 1",
        gate: { text: "each ≥ 0.97", test: ({ accuracy, tpr, tnr }) => Math.min(accuracy, tpr, tnr) >= 0.97 },
      },
      {
        ...two.thresholded,
        published: "1 / 1 / 1",
        gate: {
          text: "accuracy ≥ 0.88, TNR ≥ 0.98",
          test: ({ accuracy, tnr }) => accuracy >= 0.88 && tnr >= 0.98,
        },
      },
      {
        ...two.twoStage,
        published: "1 / 1 / 1",
        gate: { text: "TNR ≥ 0.98", test: ({ tnr }) => tnr >= 0.98 },
      },
    ],
  );
  yield* findings(
    "Single coefficients",
    3,
    [-3, 5, 1, 3, 0, 0, 2, 1, -2, 4, 0, 3],
    [
      { ...three.envelope, published: "0.945 / 0.889 / 0.964" },
      {
        ...three.thresholded,
        published: "0.917 / 1 / 0.889",
        gate: { text: "accuracy ± 0.03", test: ({ accuracy }) => Math.abs(accuracy - 0.917) <= 0.03 },
      },
      {
        ...three.twoStage,
        published: "0.982 / 1 / 0.976",
        gate: {
          text: "accuracy ≥ 0.94, TNR ± 0.02",
          test: ({ accuracy, tnr }) => accuracy >= 0.94 && Math.abs(tnr - 0.976) <= 0.02,
        },
      },
    ],
  );
}

export const studies: readonly Study[] = [{ name: "sparse-selection", title: "Sparse PLS, selection", run }];
