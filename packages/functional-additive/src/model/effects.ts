// Every term as effects: one, or one for each level.
import type { Matrix } from "@foldwise/core";
import { basisCurve, basisSurface, type Curve, type Surface } from "@foldwise/functional";
import { multiply } from "@foldwise/linalg";
import { denseBlock, nodeBlock } from "../arrow/matrix.js";
import type { FixedTerm, IntegralMargin, Margin, Placed, RandomTerm } from "../terms/term.js";
import { type AdditiveEffect, createEffect, type EffectFactor, type EffectSource } from "./effect.js";
import type { Posterior } from "./posterior.js";

/** `labels` names its level of each margin that has levels. */
export interface LevelEffect {
  readonly labels: readonly string[];
  readonly effect: AdditiveEffect;
}

interface Choice {
  readonly labels: readonly string[];
  readonly factors: readonly EffectFactor[];
}

/** The features of an integral are means over its axis; this makes them integrals again. */
function perUnit({ along }: IntegralMargin): number {
  return 1 / (along.basis.domain[1] - along.basis.domain[0]);
}

function choicesOf(margin: Margin): Choice[] {
  if (margin.kind === "value") return [{ labels: [], factors: [] }];
  if (margin.kind === "spline")
    return [{ labels: [], factors: [{ name: margin.predictor, spline: margin.spline }] }];
  if (margin.kind === "integral") {
    const values = margin.values ? [{ name: margin.predictor, spline: margin.values }] : [];
    const along = { name: `${margin.predictor} position`, spline: margin.along };
    return [{ labels: [], factors: [...values, along, Float64Array.of(perUnit(margin))] }];
  }
  const { rows, columns, data } = margin.vectors;
  // A fixed factor's effects are differences from its first level.
  const fixed = Number(margin.kind === "contrasts");
  return margin.levels.slice(fixed).map((level, k) => ({
    labels: [level],
    factors: [
      new Float64Array(rows).map((_, f) => data[f * columns + k + fixed] - fixed * data[f * columns]),
    ],
  }));
}

function axisOf({ learned }: Posterior, { axis }: FixedTerm | RandomTerm): EffectSource["axis"] {
  return { name: `${learned.layout.response.name} position`, spline: axis };
}

export function fixedTermEffects(
  posterior: Posterior,
  { term, start, size }: Placed<FixedTerm>,
): LevelEffect[] {
  const choices = term.margins
    .map(choicesOf)
    .reduce(
      (before, own) =>
        before.flatMap((a) =>
          own.map((b) => ({ labels: [...a.labels, ...b.labels], factors: [...a.factors, ...b.factors] })),
        ),
      [{ labels: [], factors: [] }],
    );
  let covariance: Matrix | undefined;
  const common = {
    skipped: Number(term.skipsConstant),
    centre: term.skipsConstant ? term.centre.data : undefined,
    axis: axisOf(posterior, term),
    coefficients: posterior.coefficients.subarray(start, start + size),
    covariance(): Matrix {
      covariance ??= denseBlock(posterior.covariance(), start, size);
      return covariance;
    },
  };
  return choices.map(({ labels, factors }) => ({ labels, effect: createEffect({ ...common, factors }) }));
}

export function randomTermEffects(
  posterior: Posterior,
  { term, start, firstNode }: Placed<RandomTerm>,
): LevelEffect[] {
  const { size } = term.axis.basis;
  return term.levels.map((level, k) => ({
    labels: [level],
    effect: createEffect({
      factors: [],
      skipped: 0,
      axis: axisOf(posterior, term),
      coefficients: posterior.coefficients.subarray(start + k * size, start + (k + 1) * size),
      covariance: () => nodeBlock(posterior.covariance(), firstNode + k),
    }),
  }));
}

export const isCorrelated = ({ term }: Placed<FixedTerm>): boolean => term.margins[0]?.kind === "correlated";

export function effectName(term: string, labels: readonly string[]): string {
  return labels.length > 0 ? `${term}=${labels.join("*")}` : term;
}

export function fixedEffects(posterior: Posterior): Record<string, AdditiveEffect> {
  const entries = posterior.placement.fixed
    .filter((placed) => !isCorrelated(placed))
    .flatMap((placed) =>
      fixedTermEffects(posterior, placed).map(({ labels, effect }) => [
        effectName(placed.term.name, labels),
        effect,
      ]),
    );
  return Object.fromEntries(entries);
}

export function randomEffects(posterior: Posterior): Record<string, Record<string, AdditiveEffect>> {
  const { fixed, random } = posterior.placement;
  const byLevel = (effects: LevelEffect[]): Record<string, AdditiveEffect> =>
    Object.fromEntries(effects.map(({ labels, effect }) => [labels.join("*"), effect]));
  return Object.fromEntries([
    ...fixed
      .filter(isCorrelated)
      .map((placed) => [placed.term.name, byLevel(fixedTermEffects(posterior, placed))]),
    ...random.map((placed) => [placed.term.name, byLevel(randomTermEffects(posterior, placed))]),
  ]);
}

/** β of each plain integral, by its curve's name, or by the term's if the curve has several. */
export function slopesOf({ placement, coefficients }: Posterior): Record<string, Curve | Surface> {
  const integrals = placement.fixed.flatMap((placed) => {
    const [margin, ...others] = placed.term.margins;
    return margin?.kind === "integral" && !margin.values && others.length === 0
      ? [{ ...placed, margin }]
      : [];
  });
  const entries = integrals.map(({ term, start, size, margin }) => {
    const { basis, vectors } = margin.along;
    const data = coefficients.subarray(start, start + size).map((value) => value * perUnit(margin));
    const own = multiply(
      vectors,
      { rows: basis.size, columns: size / basis.size, data },
      { transposeA: true },
    );
    const isAlone = integrals.filter((other) => other.margin.predictor === margin.predictor).length === 1;
    const slope = own.columns === 1 ? basisCurve(basis, own.data) : basisSurface(basis, term.axis.basis, own);
    return [isAlone ? margin.predictor : term.name, slope];
  });
  return Object.fromEntries(entries);
}
