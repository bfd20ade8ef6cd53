// Delaigle and Hall (2012): real phoneme curves, with slopes made of early or late principal components.
import { createRandom, type Matrix, toDataSet } from "@foldwise/core";
import { fpcaOfRows } from "@foldwise/functional/toolkit";
import { apls, functionalPcr } from "@foldwise/functional-pls";
import { readDataSet } from "@foldwise/io/node";
import { multiply, selectRows } from "@foldwise/linalg";
import { findData } from "../simulation/find-data.js";
import { median, variance } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { meanSquaredError, randomSplit } from "./fpls/splits.js";

const [SPLITS, TRAINING, COMPONENTS] = [200, 100, 10];
const [PLS_COUNTS, PCR_COUNTS] = [
  [1, 2, 3, 5, 10],
  [3, 5, 10],
];

/** The paper has box plots only. These are from a NumPy prototype on all 1717 curves: APLS, then PCR. */
const PROTOTYPE = [
  [0.28, 0.048, 0.024, 0.095, 0.17, 0.19, 0.024, 0.023],
  [0.69, 0.3, 0.14, 0.094, 0.18, 1.04, 1.04, 0.32],
  [0.95, 0.56, 0.27, 0.15, 0.2, 1.05, 1.07, 0.93],
  [1.0, 0.72, 0.41, 0.23, 0.25, 1.04, 1.06, 1.04],
];

/** Median squared errors against the signal, over its variance, at the counts of APLS and then those of PCR. */
function medianErrors(x: Matrix, signal: Float64Array): number[] {
  const random = createRandom(1);
  const spread = variance(signal);
  const data = toDataSet({ x, y: signal.map((value) => value + Math.sqrt(spread / 5) * random.normal()) });
  const settings = { components: COMPONENTS, quadratureWeights: new Array(x.columns).fill(1) };
  const errors = Array.from({ length: SPLITS }, () => {
    const { training, test, testRows } = randomSplit(data, random, TRAINING);
    const truth = Float64Array.from(testRows, (row) => signal[row]);
    return [apls, functionalPcr].flatMap((plugin, which) => {
      const model = plugin(settings).fit(training);
      return [PLS_COUNTS, PCR_COUNTS][which].map(
        (components) => meanSquaredError(truth, model.predict(test.x, { components }).data) / spread,
      );
    });
  });
  return errors[0].map((_, column) => median(errors.map((row) => row[column])));
}

async function* run(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "phoneme.csv");
  if (!path) return;
  const read = await readDataSet(path, { y: "phoneme", yLabels: true });
  const all = toDataSet(read.data, { classifies: true });
  const vowels = Array.from(all.classes ?? []).flatMap((own, row) =>
    ["aa", "ao"].includes(all.responses[own]) ? [row] : [],
  );
  const x = selectRows(all.x, vowels);
  const { functions } = fpcaOfRows(x, { quadrature: new Float64Array(x.columns).fill(1), components: 20 });
  const shown = (values: number[]): string =>
    [values.slice(0, PLS_COUNTS.length), values.slice(PLS_COUNTS.length)]
      .map((part) => part.map((value) => value.toPrecision(2)).join(", "))
      .join("; ");

  for (const [block, expected] of PROTOTYPE.entries()) {
    const signs = Array.from({ length: 20 }, (_, j) => (Math.floor(j / 5) === block ? (-1) ** (j + 1) : 0));
    const errors = medianErrors(x, multiply(x, multiply([signs], functions), { transposeB: true }).data);
    const [plsAt3, plsAt10, pcrAt5, pcrAt10] = [2, 4, 6, 7].map((column) => errors[column]);
    const gates = [
      {
        text: "APLS at 3 is 0.7 to 1.4 times PCR at 5",
        met: plsAt3 >= 0.7 * pcrAt5 && plsAt3 <= 1.4 * pcrAt5,
      },
      undefined,
      undefined,
      { text: "at 10, APLS below 0.35 and PCR above 0.9", met: plsAt10 < 0.35 && pcrAt10 > 0.9 },
    ];
    yield {
      quantity:
        `Slope from components ${5 * block + 1} to ${5 * block + 5}, ${x.rows} curves: median error over the signal's variance, ` +
        `APLS at ${PLS_COUNTS.join(", ")}; PCR at ${PCR_COUNTS.join(", ")}`,
      published: `${shown(expected)} (NumPy prototype, 1717 curves)`,
      measured: shown(errors),
      gate: gates[block],
    };
  }
}

export const studies: Study[] = [{ name: "fpls-apls-phoneme", title: "APLS: phoneme curves", run }];
