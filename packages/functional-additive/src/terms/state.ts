// Terms in the model file. Eigenvectors are saved too: computed again, they could differ in sign.
import type { Matrix, Part, State, StateReader } from "@foldwise/core";
import { basisState, readBasis } from "@foldwise/functional/toolkit";
import type { Layout } from "./layout.js";
import type { Eigenbasis, Spline } from "./spline.js";
import { type FixedTerm, featureCount, type Margin, type RandomTerm, type Terms } from "./term.js";

/** Without the fields that are undefined. */
export function present(fields: Readonly<Record<string, State[string] | undefined>>): State {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as State;
}

export function optionalNumber(saved: StateReader, field: string): number | undefined {
  return saved.has(field) ? saved.number(field) : undefined;
}

function splineState({ basis, vectors, roughness }: Spline): State {
  return { basis: basisState(basis), vectors, roughness };
}

function marginState(margin: Margin): State {
  if (margin.kind === "spline") return { ...margin, spline: splineState(margin.spline) };
  if (margin.kind !== "integral") return present({ ...margin });
  return present({
    ...margin,
    along: splineState(margin.along),
    values: margin.values && splineState(margin.values),
  });
}

export function termsState({ fixed, random }: Terms): State {
  const axes = [...new Set([...fixed, ...random].map(({ axis }) => axis))];
  return {
    axes: axes.map(splineState),
    fixed: fixed.map(({ centre, ...term }) =>
      present({
        ...term,
        margins: term.margins.map(marginState),
        axis: axes.indexOf(term.axis),
        centre: centre.data,
      }),
    ),
    random: random.map((term) => present({ ...term, axis: axes.indexOf(term.axis) })),
  };
}

function readEigenbasis(saved: StateReader, size: number): Eigenbasis {
  const roughness = saved.vector("roughness");
  return { roughness, vectors: saved.matrix("vectors", roughness.length, size) };
}

function readSpline(saved: StateReader): Spline {
  const basis = readBasis(saved.object("basis"));
  if (basis.kind === "fourier") return saved.fail("basis", "expected B-splines.");
  return { basis, ...readEigenbasis(saved, basis.size) };
}

function readPredictor(saved: StateReader, field: string, layout: Layout, ...kinds: Part["kind"][]): string {
  const name = saved.text(field);
  const part = [...layout.parts, layout.response].find((candidate) => candidate.name === name);
  return part && kinds.includes(part.kind)
    ? name
    : saved.fail(field, `expected the name of a ${kinds.join(" or ")}.`);
}

function readMargin(saved: StateReader, layout: Layout): Margin {
  const kind = saved.text("kind");
  const predictor = (...kinds: Part["kind"][]): string => readPredictor(saved, "predictor", layout, ...kinds);
  if (kind === "value") return { kind, predictor: predictor("scalar", "curve") };
  if (kind === "spline")
    return { kind, predictor: predictor("scalar", "curve"), spline: readSpline(saved.object("spline")) };
  if (kind === "integral") {
    const along = readSpline(saved.object("along"));
    const values = saved.has("values") ? readSpline(saved.object("values")) : undefined;
    return { kind, predictor: predictor("curve"), along, values, window: optionalNumber(saved, "window") };
  }
  if (kind !== "contrasts" && kind !== "correlated")
    return saved.fail("kind", "expected one of value, spline, integral, contrasts, correlated.");
  const levels = saved.texts("levels");
  const factor = saved.has("predictor") ? predictor("factor") : undefined;
  return { kind, predictor: factor, levels, ...readEigenbasis(saved, levels.length) };
}

function readCentre(saved: StateReader, features: number, positions: number): Matrix {
  const data = saved.vector("centre");
  if (data.length === 0 || data.length === features) return { rows: 1, columns: data.length, data };
  return { rows: positions, columns: features, data: saved.vector("centre", positions * features) };
}

export function readTerms(saved: StateReader, layout: Layout): Terms {
  const axes = saved.objects("axes").map(readSpline);
  if (axes.some(({ vectors }) => vectors.rows !== vectors.columns))
    saved.fail("axes", "expected square vectors.");
  const common = (term: StateReader): { name: string; axis: Spline } => ({
    name: term.text("name"),
    axis: axes[term.integer("axis", 0, axes.length - 1)],
  });
  const fixed = saved.objects("fixed").map((term): FixedTerm => {
    const margins = term.objects("margins").map((margin) => readMargin(margin, layout));
    const shape = { margins, skipsConstant: term.boolean("skipsConstant") };
    const centre = readCentre(term, featureCount(shape), layout.response.size);
    return { ...common(term), ...shape, lag: optionalNumber(term, "lag"), centre };
  });
  const random = saved.objects("random").map((term): RandomTerm => {
    const source = term.text("source");
    if (source !== "factor" && source !== "groups" && source !== "samples")
      return term.fail("source", "expected one of factor, groups, samples.");
    return {
      ...common(term),
      source,
      predictor: source === "factor" ? readPredictor(term, "predictor", layout, "factor") : undefined,
      by: term.has("by") ? readPredictor(term, "by", layout, "scalar") : undefined,
      levels: term.texts("levels"),
    };
  });
  return { fixed, random };
}
