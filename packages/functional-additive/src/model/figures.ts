// Effects as the charts and surfaces of a report.
import type { Chart, Series, SurfaceChart } from "@foldwise/core";
import { normalQuantile } from "@foldwise/core/statistics";
import { transpose } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import type { AdditiveEffect } from "./effect.js";
import type { LevelEffect } from "./effects.js";

const CHART_POINTS = 121;
const SURFACE_POINTS = 41;
const LEVELS_DRAWN = 6;
const Y_LABEL = "Effect on the linear predictor";

export const rounded = (value: number): number => Number(value.toPrecision(4));

function gridOf(
  { name, domain }: AdditiveEffect["arguments"][number],
  count: number,
): { label: string; values: Float64Array } {
  return { label: name, values: evenlySpaced(domain[0], domain[1], count) };
}

function banded(name: string, values: Float64Array, deviations: Float64Array): Series {
  const [lower, upper] = [0.025, 0.975]
    .map(normalQuantile)
    .map((z) => values.map((value, j) => value + z * deviations[j]));
  return { name, values, band: { lower, upper } };
}

export function effectChart(title: string, effect: AdditiveEffect, about: string): Chart {
  const x = gridOf(effect.arguments[0], CHART_POINTS);
  return {
    title,
    note: `${about}The band is a pointwise 95% interval.`,
    x,
    yLabel: Y_LABEL,
    series: [banded("Estimate", effect.evaluate(x.values), effect.standardErrors(x.values))],
  };
}

/** A few levels' curves, evenly picked, before the range that the prior gives to any level if that is known. */
export function levelsChart(
  title: string,
  levels: readonly LevelEffect[],
  priorVariances?: (at: Float64Array) => Float64Array,
): Chart {
  const x = gridOf(levels[0].effect.arguments[0], CHART_POINTS);
  const picked = levels.filter((_, k) => k % Math.ceil(levels.length / LEVELS_DRAWN) === 0);
  const prior = priorVariances?.(x.values).map(Math.sqrt);
  return {
    title,
    note: `${picked.length} of ${levels.length} levels.${prior ? " The band should hold 95% of all levels at each point." : ""}`,
    x,
    yLabel: Y_LABEL,
    series: [
      ...(prior ? [banded("Any level", new Float64Array(CHART_POINTS), prior)] : []),
      ...picked.map(({ labels, effect }) => ({ name: labels.join("*"), values: effect.evaluate(x.values) })),
    ],
  };
}

/** Over the first two arguments, with a third at three values. `windowAt` limits the first by the second. */
export function effectSurfaces(
  title: string,
  effect: AdditiveEffect,
  about: string,
  windowAt?: (at: number) => [number, number],
): SurfaceChart[] {
  const [first, second, third] = effect.arguments;
  const [x, y] = [gridOf(first, SURFACE_POINTS), gridOf(second, SURFACE_POINTS)];
  const slices = third ? Array.from(gridOf(third, 5).values.subarray(1, 4), (at) => [[at]]) : [[]];
  function shown(values: Float64Array): SurfaceChart["values"] {
    const data = values.map((value, at) => {
      const along = x.values[Math.floor(at / SURFACE_POINTS)];
      const [from, to] = windowAt?.(y.values[at % SURFACE_POINTS]) ?? first.domain;
      return along >= from && along <= to ? value : 0;
    });
    return transpose({ rows: SURFACE_POINTS, columns: SURFACE_POINTS, data });
  }
  return slices.flatMap((slice) => {
    const named = third ? `${title}, at ${third.name} ${rounded(slice[0][0])}` : title;
    const [values, errors] = [
      effect.evaluate(x.values, y.values, ...slice),
      effect.standardErrors(x.values, y.values, ...slice),
    ];
    const note = `${about}Its effect on the linear predictor${windowAt ? "; 0 is drawn outside the window" : ""}.`;
    return [
      { title: named, note, x, y, values: shown(values) },
      {
        title: `${named}: in standard errors`,
        note: "The estimate over its standard error. Beyond ±1.96, the pointwise 95% interval leaves out 0.",
        x,
        y,
        values: shown(values.map((value, at) => (errors[at] > 0 ? value / errors[at] : 0))),
      },
    ];
  });
}
