import type { Chart, DescribeContext, Description, Fitted, Matrix, StateReader } from "@foldwise/core";
import { range } from "@foldwise/linalg/toolkit";
import { subMatrix } from "../solvers/solver.js";
import type { Elimination } from "./eliminate.js";

export interface EliminationFitted extends Fitted {
  readonly elimination: Elimination;
}

/** `length` is that of the learner's own path, which few survivors may shorten: higher counts repeat its last model. */
export function createFitted(elimination: Elimination, learner: Fitted, length: number): EliminationFitted {
  const { ranking, selected, sensitivity, gauge, passes } = elimination;
  const survivors = (x: Matrix): Matrix => subMatrix(x, range(0, x.rows), selected);
  return {
    elimination,
    warnings: learner.warnings,
    components: learner.components ?? length,
    predict: (x, components) => learner.predict(survivors(x), Math.min(components, length)),
    describe(context) {
      const variables = Array.from(selected, (k) => context.variables[k]);
      const own = learner.describe?.({
        ...context,
        variables,
        components: Math.min(context.components, length),
      });
      return describe(elimination, own, context);
    },
    save: (components) => ({
      ranking: Float64Array.from(ranking),
      kept: selected.length,
      sensitivity,
      gauge,
      passes,
      length,
      learner: learner.save(Math.min(components, length)),
    }),
  };
}

export function readElimination(saved: StateReader, variables: number): Elimination {
  const listed = saved.vector("ranking", variables);
  if (!listed.toSorted().every((value, k) => value === k))
    saved.fail("ranking", `expected each of the indices 0 to ${variables - 1} once.`);
  const ranking = Int32Array.from(listed);
  return {
    ranking,
    selected: ranking.slice(0, saved.integer("kept", 1, variables)).sort(),
    sensitivity: saved.vector("sensitivity", variables),
    gauge: saved.vector("gauge", variables),
    passes: saved.integer("passes", 1),
  };
}

function describe(
  { ranking, selected, sensitivity, gauge, passes }: Elimination,
  learner: Description | undefined,
  { variables }: DescribeContext,
): Description {
  // The learner's charts along its own variables get a 0 for each that was dropped.
  const widen = (values: ArrayLike<number>): Float64Array => {
    const all = new Float64Array(variables.length);
    for (const [place, k] of selected.entries()) all[k] = values[place];
    return all;
  };
  const widened = (chart: Chart): Chart =>
    chart.x
      ? chart
      : { ...chart, series: chart.series.map(({ name, values }) => ({ name, values: widen(values) })) };
  return {
    facts: [
      {
        label: "Variables kept",
        value: `${selected.length} of ${variables.length}, after ${passes} pass${passes === 1 ? "" : "es"}`,
      },
      {
        label: "Kept, most sensitive first",
        value: Array.from(ranking.subarray(0, selected.length), (k) => variables[k]).join(", "),
      },
      ...(learner?.facts ?? []),
    ],
    charts: [
      {
        title: "Sensitivity",
        note: "Each variable in the last pass that it took part in, beside a variable of pure noise. Those above it were kept.",
        yLabel: "Range of the prediction over deviation",
        series: [
          { name: "Variable", values: sensitivity },
          { name: "Gauge", values: gauge },
        ],
      },
      ...(learner?.charts ?? []).map(widened),
    ],
  };
}
