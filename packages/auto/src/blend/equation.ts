// A blend of linear members as one equation on the raw spectrum.
import type { DataSet, Method, Preprocessor, Spectra } from "@foldwise/core";
import { layoutOf, prepareSteps, readState } from "@foldwise/core/toolkit";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import type { RestoredMember } from "./member-state.js";
import { createChains } from "./shared-chains.js";
import type { Equation } from "./types.js";

interface Term extends Pick<RestoredMember, "linear" | "weights"> {
  readonly steps: readonly Preprocessor[];
  /** The responses that it predicts. */
  readonly columns: readonly number[];
}

/** Unit spectra that go through the steps at once. */
const PANEL_ROWS = 128;

const afterSnv = (steps: readonly Preprocessor[]): readonly Preprocessor[] =>
  steps[0]?.name === "snv" ? steps.slice(1) : steps;

function firstNonlinear(steps: readonly Preprocessor[], spectra: Spectra): Preprocessor | undefined {
  const rest = afterSnv(steps);
  return rest.find(
    (step, s) =>
      step.learn ||
      !step.prepare(prepareSteps(rest.slice(0, s), layoutOf(spectra)).output, readState({})).linear,
  );
}

/** Why the method's models do not collapse, if they do not. It is fitted once to find that out. */
export function linearObstacle(method: Method, data: DataSet): string | undefined {
  const step = firstNonlinear(method.steps, data);
  if (step) return `${step.name} is not a linear step`;
  const { name, hasCoefficients } = method.estimator;
  const isLinear = hasCoefficients !== false && method.fit(data).fitted.pathCoefficients;
  return isLinear ? undefined : `${name} gives no coefficients`;
}

/** Each member's slopes are taken back through its linear steps, by what it predicts of each unit spectrum. */
export function equationOf(members: readonly Term[], means: Float64Array, empty: Spectra): Equation | null {
  if (empty.parts || members.some(({ linear, steps }) => !linear || firstNonlinear(steps, empty)))
    return null;
  const [variables, responses] = [empty.x.columns, means.length];
  const [slopes, scaledSlopes, intercept] = [
    zeros(variables, responses),
    zeros(variables, responses),
    means.slice(),
  ];
  const terms = members.map((member) => ({ ...member, ...(member.linear as NonNullable<Term["linear"]>) }));
  for (const { origin, levels, slopes: own, columns, weights } of terms) {
    for (const [c, m] of columns.entries())
      intercept[m] += weights[0] * (levels[c] - dot(origin, 0, rowOf(own, c), 0, origin.length) - means[m]);
  }
  for (let start = 0; start < variables; start += PANEL_ROWS) {
    const units = { ...empty, x: zeros(Math.min(PANEL_ROWS, variables - start), variables) };
    for (let i = 0; i < units.x.rows; i++) units.x.data[i * variables + start + i] = 1;
    const through = createChains(units);
    for (const { steps, slopes: own, columns, weights } of terms) {
      const target = afterSnv(steps) === steps ? slopes : scaledSlopes;
      const { data } = multiply(through(afterSnv(steps), units).x, own, { transposeB: true });
      for (const [i, value] of data.entries())
        target.data[(start + Math.floor(i / columns.length)) * responses + columns[i % columns.length]] +=
          weights[0] * value;
    }
  }
  // SNV takes away the spectrum's mean, which is the same as taking away that of the slopes.
  for (let m = 0; m < responses; m++) {
    let sum = 0;
    for (let k = 0; k < variables; k++) sum += scaledSlopes.data[k * responses + m];
    for (let k = 0; k < variables; k++) scaledSlopes.data[k * responses + m] -= sum / variables;
  }
  return { intercept, slopes, scaledSlopes };
}
