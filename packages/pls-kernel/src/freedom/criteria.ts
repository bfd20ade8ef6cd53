// Choosing a PLS1 model without cross-validation, from its residuals and degrees of freedom.
import {
  type Chart,
  type Description,
  type PathLabels,
  SettingError,
  type State,
  type StateReader,
  type TrainingSize,
  type Warning,
} from "@foldwise/core";
import { degreesOfFreedom, type Freedom } from "./degrees.js";
import type { Spectrum } from "./spectrum.js";

export const CRITERIA = ["gmdl", "aic", "bic"] as const;
export type Criterion = (typeof CRITERIA)[number];

export const CRITERION_NAMES: Record<Criterion, string> = { gmdl: "gMDL", aic: "AIC", bic: "BIC" };

/** The eigenvalues take about 9·size³ operations outside the tuned kernels. */
const MOST_EIGENVALUES = 2000;

/** The table that a criterion chose from. Entry a − 1 of each list is for a components. */
export interface Selection extends Freedom {
  readonly criterion: Criterion;
  /** Infinity where the criterion is not defined. */
  readonly scores: Float64Array;
  /** The count of the least score, the lowest if several tie. */
  readonly components: number;
  readonly samples: number;
  /** Σw·(y − ȳ)². */
  readonly totalSquares: number;
}

/** d counts the intercept. A fit that leaves no freedom to the residuals, or explains nothing, has no score. */
function score(criterion: Criterion, n: number, total: number, squares: number, d: number): number {
  // An exact fit leaves only rounding, which must not rank the counts.
  const rss = Math.max(squares, 1e-14 * total);
  if (!(d > 0 && d < n * (1 - 1e-9) && rss < total)) return Number.POSITIVE_INFINITY;
  if (criterion !== "gmdl") return n * Math.log(rss / n) + d * (criterion === "aic" ? 2 : Math.log(n));
  const variance = rss / (n - d);
  return (n * Math.log(variance) + d * Math.log((total - rss) / (d * variance)) + Math.log(n)) / 2;
}

function toSelection(table: Omit<Selection, "scores" | "components">): Selection {
  const { criterion, samples, totalSquares, degrees, residualSquares } = table;
  const scores = degrees.map((df, a) => score(criterion, samples, totalSquares, residualSquares[a], df + 1));
  return { ...table, scores, components: 1 + scores.indexOf(scores.reduce((a, b) => Math.min(a, b))) };
}

export function select(
  criterion: Criterion,
  spectrum: Spectrum,
  samples: number,
  components: number,
): Selection {
  return toSelection({
    ...degreesOfFreedom(spectrum, components),
    criterion,
    samples,
    totalSquares: spectrum.total,
  });
}

export const leastScore = ({ scores, components }: Selection): number => scores[components - 1];

export function requireSelectable(
  criterion: Criterion,
  { responses, description }: TrainingSize,
  size: number,
  of: string,
): void {
  const name = CRITERION_NAMES[criterion];
  if (responses > 1)
    throw new SettingError(
      `${name} is defined for one response, and there are ${responses}. Fit them one at a time, or choose by cross-validation.`,
    );
  if (size > MOST_EIGENVALUES)
    throw new SettingError(
      `${name} is limited to ${MOST_EIGENVALUES} ${of}, and there are ${size} in ${description}. Choose by cross-validation instead.`,
    );
}

export const selectionLabels = (criterion: Criterion): PathLabels => ({
  name: "Model",
  labels: [`least ${CRITERION_NAMES[criterion]}`],
});

/** The solver's warnings that concern the chosen count, now the path's only model, and those of the choice. */
export function selectionWarnings(selection: Selection, solver: readonly Warning[]): Warning[] {
  const warnings: Warning[] = solver
    .filter(({ components = 0 }) => components <= selection.components)
    .map(({ code, message }) => ({ code, message }));
  if (Number.isFinite(leastScore(selection))) return warnings;
  const message = `${CRITERION_NAMES[selection.criterion]} is not defined for any count, as each fits all of the response or none of it; 1 component is used.`;
  return [...warnings, { code: "CRITERION_UNDEFINED", message }];
}

export function saveSelection({ degrees, residualSquares, samples, totalSquares }: Selection): State {
  return { degrees, residualSquares, samples, totalSquares };
}

export function readSelection(saved: StateReader, criterion: Criterion): Selection {
  const degrees = saved.vector("degrees");
  if (degrees.length === 0) saved.fail("degrees", "expected one number or more.");
  return toSelection({
    criterion,
    degrees,
    residualSquares: saved.vector("residualSquares", degrees.length),
    samples: saved.integer("samples", 2),
    totalSquares: saved.number("totalSquares"),
  });
}

export function describeSelection({
  criterion,
  degrees,
  scores,
  components,
}: Selection): Required<Pick<Description, "facts" | "charts">> {
  const name = CRITERION_NAMES[criterion];
  const counts = Array.from(degrees, (_, a) => a + 1);
  const scored = counts.filter((count) => Number.isFinite(scores[count - 1]));
  const freedom: Chart = {
    title: "Degrees of freedom",
    note: "The trace of ∂ŷ/∂y, without the intercept. A component usually costs more than one, because it is chosen by looking at y.",
    x: { label: "Components", values: counts },
    yLabel: "Degrees of freedom",
    series: [
      { name: "Measured", values: degrees },
      { name: "One a component", values: counts },
    ],
  };
  const choice: Chart = {
    title: name,
    note: "The lowest is chosen.",
    x: { label: "Components", values: scored },
    yLabel: name,
    series: [{ name, values: scored.map((count) => scores[count - 1]) }],
  };
  return {
    facts: [
      { label: `Components chosen by ${name}`, value: components },
      { label: "Degrees of freedom, with the intercept", value: degrees[components - 1] + 1 },
      ...(scored.length > 0 ? [{ label: name, value: scores[components - 1] }] : []),
    ],
    charts: scored.length > 0 ? [freedom, choice] : [freedom],
  };
}
