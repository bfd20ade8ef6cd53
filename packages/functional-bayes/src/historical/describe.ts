import type { Chart, Description, Matrix, SurfaceChart } from "@foldwise/core";
import { percent, rounded } from "../effects/describe.js";
import { mixingFacts } from "../posterior/mixing.js";
import type { Findings, HistoricalSlope } from "./findings.js";
import { cellCount, type Grid } from "./grid.js";
import type { WaveletHistoricalSettings } from "./settings.js";

/** Where along the response the surface is cut, as shares of the axis. */
const CUTS = [0.5, 1];

export function describeHistorical(
  slope: HistoricalSlope,
  packetShare: number,
  { levels, varianceKept }: Findings,
  grid: Grid,
  { wavelet, chains, draws, confidence, minimumEffect }: WaveletHistoricalSettings,
): Description {
  const { axis, points, predictor, response } = grid;
  const surface = (title: string, note: string, values: Matrix): SurfaceChart => ({
    title,
    note,
    x: { label: `t, of ${response}`, values: axis },
    y: { label: `v, of ${predictor}`, values: axis },
    values,
  });
  const where = (flags: Matrix): Matrix => ({
    ...flags,
    data: flags.data.map((flag, at) => flag && slope.mean.data[at]),
  });
  const counted = ({ data }: Matrix): string =>
    `${data.reduce((sum, flag) => sum + flag)} of ${cellCount(points)}`;
  const { flagged, discoveries } = slope;
  const rate = `at a false discovery rate of ${percent(1 - confidence)}`;
  return {
    facts: [
      { label: "Packets", value: `${wavelet}, ${levels} levels` },
      { label: `Packets of ${predictor} kept`, value: percent(packetShare) },
      { label: `Variance of ${predictor} kept`, value: percent(rounded(varianceKept)) },
      { label: "Cells flagged by the simultaneous band", value: counted(flagged) },
      ...(discoveries ? [{ label: `Cells found ${rate}`, value: counted(discoveries) }] : []),
      { label: "Inference", value: `Gibbs sampling, ${chains} × ${draws} draws` },
      ...mixingFacts(slope.mixing),
    ],
    surfaces: [
      surface(
        `Slope of ${response} on ${predictor}`,
        "The effect of the predictor at v on the response at t; 0 for v after t.",
        slope.mean,
      ),
      surface(
        "Flagged slope",
        `The slope where its ${percent(confidence)} simultaneous band leaves out 0.`,
        where(flagged),
      ),
      ...(discoveries
        ? [
            surface(
              "Discoveries",
              `The slope where it exceeds ${minimumEffect} in size, ${rate}.`,
              where(discoveries),
            ),
          ]
        : []),
    ],
    charts: CUTS.map((share) => cutAt(slope, grid, Math.round(share * (points - 1)))),
  };
}

function cutAt(
  slope: HistoricalSlope,
  { axis, points, columnOf, predictor, response }: Grid,
  t: number,
): Chart {
  const past = (pick: (column: number) => number): Float64Array =>
    new Float64Array(t + 1).map((_, v) => pick(columnOf(v)));
  const cut = ({ data }: Matrix): Float64Array => past((v) => data[v * points + columnOf(t)]);
  const series = (name: string, { lower, upper }: HistoricalSlope["pointwise"]): Chart["series"][number] => ({
    name,
    values: cut(slope.mean),
    band: { lower: cut(lower), upper: cut(upper) },
  });
  return {
    title: `Slope for ${response} at ${Number(axis[columnOf(t)].toPrecision(7))}`,
    note: "The inner band holds each value, and the outer the whole surface.",
    x: { label: `v, of ${predictor}`, values: past((v) => axis[v]) },
    yLabel: "Slope",
    series: [series("Simultaneous band", slope.simultaneous), series("Pointwise band", slope.pointwise)],
  };
}
