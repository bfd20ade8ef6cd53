// Functional principal components as lines, JSON and rows of CSV.
import type { Fpca, JointFpca } from "@foldwise/functional";
import { rowOf, toRows } from "@foldwise/linalg";
import { counted, figure, percent, table } from "./table.js";

type Result = Fpca | JointFpca;
type Cells = (string | number)[];
type Curve = Pick<JointFpca["curves"][number], "name" | "alone" | "eigenfunctions" | "reconstruct">;

/** One curve reads as a joint analysis of just that one. */
function curvesOf(result: Result): readonly Curve[] {
  if ("curves" in result) return result.curves;
  return [
    { name: "x", alone: result, eigenfunctions: result.eigenfunctions, reconstruct: result.reconstruct },
  ];
}

const headings = ({ eigenvalues }: Result): string[] =>
  Array.from(eigenvalues, (_, k) => `component ${k + 1}`);

export function fpcaLines(result: Result): string[] {
  const curves = curvesOf(result);
  const about = curves.map(({ name, alone: { method, derivative, axis, noiseVariance, iterations } }) =>
    [
      `${curves.length > 1 ? `${name}: ` : ""}${method} of ${derivative > 0 ? `derivative ${derivative} of ` : ""}${counted(result.scores.rows, "curve")} at ${counted(axis.length, "point")}`,
      `noise variance ${figure(noiseVariance)}`,
      ...(iterations > 0 ? [`gaps filled in ${counted(iterations, "round")}`] : []),
    ].join("; "),
  );
  let sum = 0;
  const rows = Array.from(result.shares, (part, k) => {
    sum += part;
    return [String(k + 1), figure(result.eigenvalues[k]), percent(part), percent(sum)];
  });
  return [...about, "", ...table([["Component", "Eigenvalue", "Share", "Cumulative"], ...rows])];
}

export function fpcaJson(result: Result, samples: Cells): object {
  const { eigenvalues, shares, scores, converged } = result;
  return {
    samples: scores.rows,
    components: eigenvalues.length,
    eigenvalues,
    shares,
    curves: curvesOf(result).map(({ name, eigenfunctions, alone }) => ({
      name,
      method: alone.method,
      derivative: alone.derivative,
      noiseVariance: alone.noiseVariance,
      smoothing: alone.smoothing,
      iterations: alone.iterations,
      axis: alone.axis,
      mean: alone.mean.evaluate(alone.axis),
      eigenfunctions: eigenfunctions.map((curve) => curve.evaluate(alone.axis)),
    })),
    sampleNames: samples.map(String),
    scores: toRows(scores),
    converged,
  };
}

export function scoreRows(result: Result, samples: Cells): Cells[] {
  return [
    ["sample", ...headings(result)],
    ...samples.map((sample, i) => [sample, ...rowOf(result.scores, i)]),
  ];
}

/** One row for each point of each curve. */
export function functionRows(result: Result): Cells[] {
  const rows = curvesOf(result).flatMap(({ name, eigenfunctions, alone: { axis, mean } }) => {
    const columns = [mean, ...eigenfunctions].map((curve) => curve.evaluate(axis));
    return Array.from(axis, (at, j) => [name, at, ...columns.map((values) => values[j])]);
  });
  return [["curve", "axis", "mean", ...headings(result)], ...rows];
}

/** Headed so that the file reads back as the same curves. */
export function smoothedRows(result: Result, samples: Cells): Cells[] {
  const curves = curvesOf(result);
  const blocks = curves.map(({ reconstruct }) => reconstruct());
  const columns = curves.flatMap(({ name, alone }) =>
    Array.from(alone.axis, (at): string | number => (curves.length > 1 ? `${name}@${at}` : at)),
  );
  return [
    ["sample", ...columns],
    ...samples.map((sample, i) => [sample, ...blocks.flatMap((block) => [...rowOf(block, i)])]),
  ];
}
