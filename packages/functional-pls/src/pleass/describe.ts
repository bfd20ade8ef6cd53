import type { Chart, DescribeContext, Description } from "@foldwise/core";
import { countAxis, curveChart, leading, MOST_CHARTS } from "../charts.js";
import type { PleassFitted } from "./types.js";

export function describeFit(
  fitted: PleassFitted,
  grid: Float64Array,
  { components, responses }: DescribeContext,
): Description {
  const along = { label: "Axis", values: grid };
  const shown = responses.slice(0, MOST_CHARTS);
  const note = "It multiplies the whole curve behind the readings, less the mean curve.";
  const charts = shown.map((name, m) =>
    curveChart({ title: `Slope function: ${name}`, note, yLabel: "β(t)" }, along, [
      [name, fitted.slope(components, m)],
    ]),
  );
  const covariance = fitted.covariance();
  charts.push(meanChart(fitted.mean().evaluate(grid), covariance.evaluatePairs(grid, grid), along));
  const weights = leading(fitted.weights(), components);
  if (weights.length > 0)
    charts.push(curveChart({ title: "Weight functions", yLabel: "Weight" }, along, weights));
  if (fitted.gcv) charts.push(gcvChart(fitted.gcv));

  const { bandwidths } = fitted;
  const smoothing = bandwidths
    ? [
        { label: "Bandwidth of the mean", value: bandwidths.mean },
        { label: "Bandwidth of the covariance", value: bandwidths.covariance },
        { label: "Bandwidth of the variance", value: bandwidths.variance },
        ...shown.map((name, m) => ({
          label: `Bandwidth of the covariance with ${name}`,
          value: bandwidths.crossCovariance[m],
        })),
      ]
    : [{ label: "Moments", value: "given" }];
  return {
    facts: [
      { label: "Components in use", value: Math.min(components, fitted.reached) },
      { label: "Deviation of a reading's error", value: Math.sqrt(fitted.noiseVariance) },
      ...smoothing,
    ],
    charts,
    surfaces: [
      { title: "Covariance of the curves", x: along, y: along, values: covariance.evaluate(grid, grid) },
    ],
  };
}

function meanChart(mean: Float64Array, variances: Float64Array, x: Chart["x"]): Chart {
  const away = (deviations: number): Float64Array =>
    mean.map((value, j) => value + deviations * Math.sqrt(variances[j]));
  return {
    title: "Mean curve",
    note: "The band is two deviations of the curves either side, without the error of a reading.",
    x,
    yLabel: "Value",
    series: [{ name: "Mean", values: mean, band: { lower: away(-2), upper: away(2) } }],
  };
}

function gcvChart(gcv: Float64Array): Chart {
  return {
    title: "Generalised cross-validation",
    note: "From the training rows. Below 1, the curves predict better than the mean does.",
    x: countAxis(0, gcv.length),
    yLabel: "GCV over that of the mean",
    series: [{ name: "GCV", values: gcv }],
  };
}
