// A fixed term's margins, from its spec and the training rows.
import { DataError, type Part, SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { domainOf } from "@foldwise/functional/toolkit";
import { ROUNDING } from "./centre.js";
import { findPart, type Inputs, type Layout, labelsIn, quoted, slackOf, sourceOf } from "./layout.js";
import { rowLabels } from "./levels.js";
import { precisionEigenbasis } from "./precision.js";
import type { TermSpec } from "./spec.js";
import { contrastsOf, createSpline, type Spline, withoutConstant } from "./spline.js";
import type { Margin } from "./term.js";
import { requireResponseCurve } from "./values.js";

/** The fixed coefficients' part of H is dense. */
export const MOST_FIXED = 3000;

export interface Training {
  readonly layout: Layout;
  readonly inputs: Inputs;
}

export function requireFixedSize(size: number): void {
  if (size > MOST_FIXED)
    throw new SettingError(
      `${size} coefficients outside independent random effects pass the limit of ${MOST_FIXED}; use smaller bases, or a random effect for a factor with many levels.`,
    );
}

/** Over the values that the part takes. One that is constant gets any domain: its term is then left out. */
function valueSpline({ layout, inputs }: Training, part: Part, size: number, order = 2): Spline {
  if (part.kind === "factor")
    throw new SettingError(`${quoted(part.name)} is a factor, which has no smooth effect; give it as "by".`);
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of columnsOf(sourceOf(layout, part, inputs), part).data) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  const varies = high - low > ROUNDING * Math.abs(high);
  return createSpline({ domain: [low, varies ? high : low + (Math.abs(low) || 1)], size, order });
}

function linearMargin({ layout, inputs }: Training, predictor: string): Margin {
  const part = findPart(layout, predictor);
  if (part.kind !== "factor") return { kind: "value", predictor };
  const present = new Set(labelsIn(inputs.x, part));
  const levels = part.levels.filter((level) => present.has(level));
  requireFixedSize(levels.length - 1);
  const vectors = contrastsOf(levels.length);
  return { kind: "contrasts", predictor, levels, vectors, roughness: new Float64Array(vectors.rows) };
}

function integralMargin(training: Training, spec: TermSpec, predictor: string, constant: boolean): Margin {
  const { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY, window } = spec;
  const part = findPart(training.layout, predictor);
  if (part.kind !== "curve")
    throw new SettingError(`an integral needs a curve, but ${quoted(predictor)} is a ${part.kind}.`);
  if (spec.lag !== undefined || window !== undefined)
    requireResponseCurve(training.layout, "a lag or a window");
  const slack = slackOf(part.axis);
  const inside = part.axis.filter((at) => at >= from - slack && at <= to + slack);
  if (inside.length < 2)
    throw new SettingError(
      `an integral needs 2 or more points of ${quoted(predictor)} within its limits; there are ${inside.length}.`,
    );
  const isLinear = spec.kind === "integral";
  const size = spec.basisSize ?? (constant && isLinear ? 20 : 5);
  const along = createSpline({ domain: domainOf(inside), size, order: spec.order ?? 1 });
  // A part of F that ignores the curve's value is the same for all curves.
  const values = isLinear ? undefined : withoutConstant(valueSpline(training, part, size, spec.order));
  return { kind: "integral", predictor, along, values, window };
}

function correlatedMargin(
  { layout, inputs }: Training,
  { of, levels = [], precision = [] }: TermSpec,
): Margin {
  requireFixedSize(levels.length);
  const known = new Set<string | undefined>(levels);
  const stray = rowLabels(layout, of, inputs).find((label) => !known.has(label));
  if (stray !== undefined)
    throw new DataError(`the level ${quoted(stray)} is not among the levels of the precision matrix.`);
  return { kind: "correlated", predictor: of, levels, ...precisionEigenbasis(precision, levels.length) };
}

/** A term that is `constant` along the response can afford larger bases. */
export function marginsOf(training: Training, spec: TermSpec, constant: boolean): Margin[] {
  const named = [spec.of, spec.and].filter((name) => name !== undefined);
  const by = spec.by === undefined ? [] : [linearMargin(training, spec.by)];
  if (spec.kind === "random") return [correlatedMargin(training, spec), ...by];
  if (spec.kind === "integral" || spec.kind === "smooth-integral")
    return [integralMargin(training, spec, named[0], constant), ...by];
  if (spec.kind !== "smooth") return [...named.map((name) => linearMargin(training, name)), ...by];
  const size = spec.basisSize ?? (named.length === 1 ? 8 : constant ? 7 : 5);
  const splines = named.map(
    (predictor): Margin => ({
      kind: "spline",
      predictor,
      spline: valueSpline(training, findPart(training.layout, predictor), size, spec.order),
    }),
  );
  return [...splines, ...by];
}
