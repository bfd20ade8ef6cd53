// From specs and training rows to terms.
import { DataError, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { domainOf } from "@foldwise/functional/toolkit";
import type { AdditiveSettings } from "../settings.js";
import { centreOf } from "./centre.js";
import { changesAlongCurve, readsResponse } from "./features.js";
import { findPart, type Layout, quoted } from "./layout.js";
import { rowLabels } from "./levels.js";
import { marginsOf, requireFixedSize, type Training } from "./margins.js";
import { type TermSpec, termName } from "./spec.js";
import { createSpline, type Spline } from "./spline.js";
import { type FixedTerm, featureCount, type RandomTerm, type Terms } from "./term.js";

/** One term for each predictor, and one for the correlation of the errors, without which the bands are far too narrow. */
function defaultSpecs(
  { trialsFrom, offsetFrom }: AdditiveSettings,
  { parts, response }: Layout,
  grouped: boolean,
): TermSpec[] {
  const fixed = parts
    .filter(({ name }) => name !== trialsFrom && name !== offsetFrom)
    .map(({ kind, name }): TermSpec => ({ kind: kind === "curve" ? "integral" : "linear", of: name }));
  if (grouped) return [...fixed, { kind: "random" }];
  return response.size > 1 ? [...fixed, { kind: "residual" }] : fixed;
}

/** With the intercept first. `grouped` says that some rows share a group. */
export function specsOf(settings: AdditiveSettings, layout: Layout, grouped: boolean): TermSpec[] {
  const given = settings.terms ?? defaultSpecs(settings, layout, grouped);
  const intercept = given.find(({ kind }) => kind === "intercept") ?? { kind: "intercept" };
  const specs = [intercept, ...given.filter((spec) => spec !== intercept)];
  const names = specs.map(termName);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined)
    throw new SettingError(`Two terms are called ${quoted(twice)}; give one another name.`);
  return specs;
}

/** Terms of one shape get one spline, and so share their products along the response. */
function axisSplines(settings: AdditiveSettings, { response }: Layout): (spec: TermSpec) => Spline {
  const { axis } = response;
  const [low, high] = axis.length > 1 ? domainOf(axis) : [axis[0], axis[0] + Math.abs(axis[0]) + 1];
  const { period = high - low } = settings;
  if (period < high - low && axis.length > 1)
    throw new SettingError(
      `period must be at least the length of the response's axis, ${high - low}; received ${period}.`,
    );
  const known = new Map<string, Spline>();
  return ({
    kind,
    constant,
    responseBasisSize,
    responseOrder: order = 1,
    cyclic: joins = settings.cyclic,
  }) => {
    const usual = Math.min(axis.length, kind === "intercept" ? 20 : 5);
    const size = constant || axis.length === 1 ? 1 : (responseBasisSize ?? usual);
    const cyclic = joins && size > 1;
    const asFunctions = kind === "random" || kind === "residual";
    const key = size === 1 ? "" : `${size} ${order} ${cyclic} ${asFunctions}`;
    const domain = [low, cyclic ? Math.max(high, low + period) : high] as const;
    if (!known.has(key)) known.set(key, createSpline({ domain, size, order, cyclic, asFunctions }));
    return known.get(key) as Spline;
  };
}

function fixedTerm(training: Training, spec: TermSpec, axis: Spline): FixedTerm {
  const { layout, inputs } = training;
  const { lag } = spec;
  const margins = marginsOf(training, spec, axis.basis.size === 1);
  const term = {
    name: termName(spec),
    margins,
    lag,
    skipsConstant: spec.kind === "smooth" && spec.by === undefined,
    axis,
  };
  requireFixedSize(featureCount(term) * axis.basis.size);
  if (lag !== undefined && !changesAlongCurve(layout, term))
    throw new SettingError("a lag needs a curve to act on.");
  if (lag !== undefined && lag < 0 && readsResponse(layout, term))
    throw new SettingError(
      `only the response's past can predict it, so lag must not be negative; received ${lag}.`,
    );
  return { ...term, centre: centreOf(layout, term, inputs) };
}

function randomTerm({ layout, inputs }: Training, spec: TermSpec, axis: Spline): RandomTerm {
  const { of: predictor, by } = spec;
  const source = spec.kind === "residual" ? "samples" : predictor === undefined ? "groups" : "factor";
  if (by !== undefined && findPart(layout, by).kind !== "scalar")
    throw new SettingError(
      `a random slope needs a scalar, but ${quoted(by)} is a ${findPart(layout, by).kind}.`,
    );
  const labels = source === "samples" ? inputs.samples?.map(String) : rowLabels(layout, predictor, inputs);
  const levels = [...new Set(labels)].filter((label) => label !== undefined);
  return { name: termName(spec), source, predictor, by, levels, axis };
}

export function learnTerms(
  settings: AdditiveSettings,
  specs: readonly TermSpec[],
  training: Training,
): Terms {
  const axisOf = axisSplines(settings, training.layout);
  const fixed: FixedTerm[] = [];
  const random: RandomTerm[] = [];
  for (const spec of specs) {
    withPlace(`Term ${termName(spec)}`, () => {
      if (spec.kind === "random" && spec.of === undefined && !training.inputs.groups)
        throw new DataError('the data have no groups; give them, or name a factor in "of".');
      const isIndependent = spec.kind === "residual" || (spec.kind === "random" && !spec.precision);
      if (isIndependent) random.push(randomTerm(training, spec, axisOf(spec)));
      else fixed.push(fixedTerm(training, spec, axisOf(spec)));
    });
  }
  return { fixed, random: random.sort((a, b) => b.levels.length - a.levels.length) };
}
