// What function-on-scalar fits share: to predict, to give their effects, and to be saved.
import type { Backend, CurvePart, Fitted, RestoreContext, State, StateReader } from "@foldwise/core";
import { responseCurves } from "@foldwise/core/toolkit";
import { type Curve, gridCurve } from "@foldwise/functional";
import { curveState, readCurve } from "@foldwise/functional/toolkit";
import { multiply, zeros } from "@foldwise/linalg";
import { type Bands, bandsOf, runsOf } from "../posterior/bands.js";
import { ofFinalFit } from "../posterior/final.js";
import { type Mixing, mixesWell, worstMixing } from "../posterior/mixing.js";
import { readSummary, type Summary, summaryState } from "../posterior/summary.js";
import { type Term, termValues } from "./design.js";
import { checkOneModel, responseIndex } from "./responses.js";
import type { EffectSettings } from "./settings.js";

/** The change in the response curve for one unit of a covariate, or from a factor's reference level. */
export interface EffectWithBands extends Curve, Bands {
  /** Where the values stand: the response's own axis. */
  readonly axis: Float64Array;
  /** What predictions and `evaluate` use. It is `mean`, but for the bootstrap, where it is the fit to the data. */
  readonly estimate: Float64Array;
  /** `deviation` at any points, with straight lines between those of `axis`. */
  standardErrors(points: ArrayLike<number>): Float64Array;
  /** Runs of `shortestRegion` or more flagged points, with `from` ≤ `to`. Shorter runs are not `flagged`. */
  readonly regions: readonly { readonly from: number; readonly to: number }[];
}

export interface EffectsFitted extends Fitted {
  /** By name: "intercept", "age", "sex=male". `components` can only be 1. `response` is an index or a name. */
  effects(components?: number, response?: number | string): Record<string, EffectWithBands>;
  readonly converged: boolean;
  /** The worst over all effects; null if no chain was run. */
  readonly mixing: Mixing | null;
}

export interface EffectTable {
  readonly terms: readonly Term[];
  readonly responses: readonly CurvePart[];
  /** [response][term]. */
  readonly curves: readonly (readonly Curve[])[];
  /** Likewise; null in a fold. */
  readonly summaries: readonly (readonly Summary[])[] | null;
}

export function effectsFitted(
  { terms, responses, curves, summaries }: EffectTable,
  settings: EffectSettings,
  backend: Backend,
): EffectsFitted & { save(): State } {
  const estimates = zeros(
    terms.length,
    responses.reduce((sum, { size }) => sum + size, 0),
  );
  for (const [m, { axis, start }] of responses.entries()) {
    for (const [k, curve] of curves[m].entries())
      estimates.data.set(curve.evaluate(axis), k * estimates.columns + start);
  }
  const mixing = worstMixing(summaries?.flat().map((summary) => summary.mixing) ?? []);
  return {
    mixing,
    converged: mixesWell(mixing),
    predict: (x) => multiply(termValues(x, terms), estimates, { backend }),
    effects(components, response) {
      checkOneModel(components);
      const m = responseIndex(responses, response);
      return Object.fromEntries(
        terms.map(({ name }, k) => [
          name,
          effectOf(curves[m][k], ofFinalFit(summaries)[m][k], responses[m].axis, settings),
        ]),
      );
    },
    save: () => ({
      terms: terms.map(({ name, column }) => ({ name, ...(column !== null && { column }) })),
      responses: ofFinalFit(summaries).map((own, m) => ({
        effects: own.map((summary, k) => ({ curve: curveState(curves[m][k]), ...summaryState(summary) })),
      })),
    }),
  };
}

function effectOf(
  curve: Curve,
  summary: Summary,
  axis: Float64Array,
  settings: EffectSettings,
): EffectWithBands {
  const bands = bandsOf(summary, settings, (values) => values.slice());
  const runs = runsOf(bands.flagged, settings.shortestRegion);
  bands.flagged.fill(0);
  for (const [first, last] of runs) bands.flagged.fill(1, first, last + 1);
  const regions = runs
    .map(([first, last]) => ({
      from: Math.min(axis[first], axis[last]),
      to: Math.max(axis[first], axis[last]),
    }))
    .sort((a, b) => a.from - b.from);
  const deviation = gridCurve(axis, summary.deviation);
  return {
    ...curve,
    ...bands,
    axis: axis.slice(),
    estimate: curve.evaluate(axis),
    standardErrors: (points) => deviation.evaluate(points),
    regions,
  };
}

/** A list of objects whose length is known. */
export function readList(saved: StateReader, field: string, length: number): StateReader[] {
  const list = saved.objects(field);
  return list.length === length
    ? list
    : saved.fail(field, `expected ${length} entries, found ${list.length}`);
}

export function readEffectTable(saved: StateReader, context: RestoreContext): EffectTable {
  const terms = saved.objects("terms").map((term) => ({
    name: term.text("name"),
    column: term.has("column") ? term.integer("column", 0, context.variables - 1) : null,
  }));
  const responses = responseCurves(context, context.responses);
  const effects = readList(saved, "responses", responses.length).map((one) =>
    readList(one, "effects", terms.length),
  );
  return {
    terms,
    responses,
    curves: effects.map((own) => own.map((effect) => readCurve(effect.object("curve")))),
    summaries: effects.map((own, m) => own.map((effect) => readSummary(effect, responses[m].size))),
  };
}
