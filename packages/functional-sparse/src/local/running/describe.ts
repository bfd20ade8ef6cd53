import type { Backend, Chart, Description } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import { meanCurves } from "./mean-curves.js";
import type { Signals } from "./signals.js";
import type { Trained } from "./tuned-posterior.js";

export function describeRunning(signals: Signals, trained: Trained, backend: Backend): Description {
  const { bandwidth, classes, share, accuracy } = trained;
  const hasPrior = signals.priorColumn >= 0;
  const x = { label: "Time", values: signals.axis };
  const priors = Float64Array.from(hasPrior ? [0.25, 0.5, 0.75] : [share]);
  const means = classes.flatMap((density) =>
    Array.from(meanCurves(signals, density, bandwidth, priors, backend), (curves, at) => ({
      name: hasPrior ? `${density.name}, prior ${priors[at]}` : density.name,
      curves,
    })),
  );
  const meanCharts = signals.curves.map(
    (curve, c): Chart => ({
      title: `Mean curves: ${curve.name}`,
      x,
      yLabel: curve.name,
      series: means.map(({ name, curves }) => ({ name, values: rowOf(curves, c) })),
    }),
  );
  const size = signals.curves.length;
  return {
    facts: [
      { label: "Probability of class", value: classes[0].name },
      hasPrior
        ? { label: "Bandwidth", value: bandwidth }
        : { label: "Prior (the class's share)", value: share },
    ],
    charts: [
      {
        title: "Right calls over time",
        note: "Of the training cases, so it flatters the model a little.",
        x,
        yLabel: "Share called rightly",
        series: [{ name: "Training cases", values: accuracy }],
      },
      ...meanCharts,
    ],
    tables: [
      {
        title: "Spread about the mean curves",
        note: "A cumulative curve's deviation grows from this with the root of the time.",
        headings: [
          "Class",
          "Curve",
          "Deviation",
          ...signals.curves.map(({ name }) => `Correlation with ${name}`),
        ],
        rows: classes.flatMap(({ name, covariance: { data } }) => {
          const deviations = signals.curves.map((_, c) => Math.sqrt(data[c * (size + 1)]));
          return signals.curves.map((curve, c) => [
            name,
            curve.name,
            deviations[c],
            ...deviations.map((other, d) => data[c * size + d] / (deviations[c] * other)),
          ]);
        }),
      },
    ],
  };
}
