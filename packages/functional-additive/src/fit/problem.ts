import type { DataSet, FitContext } from "@foldwise/core";
import { analysePattern } from "../arrow/pattern.js";
import { observedPoints } from "../design/design.js";
import { linksIn } from "../design/quadratic.js";
import type { Problem } from "../estimation/criterion.js";
import { modeFinder } from "../estimation/mode.js";
import type { Search } from "../estimation/optimise.js";
import { createSystem } from "../estimation/system.js";
import { categoriesOf, checkParameters, familyOf } from "../families/catalogue.js";
import { exposureOf } from "../model/exposure.js";
import type { AdditiveSettings } from "../settings.js";
import { type Layout, layoutOf } from "../terms/layout.js";
import { learnTerms, specsOf } from "../terms/learn.js";
import { requireFixedSize } from "../terms/margins.js";
import { penaltiesOf, type TermPenalty } from "../terms/penalties.js";
import { type TermSpec, termName } from "../terms/spec.js";
import { type Placement, placeTerms, type Terms } from "../terms/term.js";
import { designFor, nodeSizes, rotationOf } from "../terms/to-design.js";
import { startOf } from "./start.js";
import { checkSupport, observationsOf, spreadOf, trainingInputs } from "./training.js";

/** Everything about one training set that the search does not change. */
export interface Setup extends Problem {
  readonly layout: Layout;
  /** As they were given. */
  readonly specs: readonly TermSpec[];
  readonly terms: Terms;
  readonly placement: Placement;
  readonly penalties: readonly TermPenalty[];
  readonly categories: readonly number[];
  readonly start: Pick<Search, "place" | "coefficients">;
}

/** `sizes` replaces the default `basisSize` of the terms that it names. */
export function setUp(
  settings: AdditiveSettings,
  data: DataSet,
  context: FitContext,
  sizes: ReadonlyMap<string, number> = new Map(),
): Setup {
  const layout = layoutOf(context, data.x.columns, data.y.columns);
  const specs = specsOf(settings, layout, data.groups !== null && new Set(data.groups).size < data.x.rows);
  const sized = specs.map((spec) => ({ ...spec, basisSize: sizes.get(termName(spec)) ?? spec.basisSize }));
  const needsHistory = specs.some(({ of, and, by }) => [of, and, by].includes(layout.response.name));
  const inputs = trainingInputs(data, layout, needsHistory);
  const points = observedPoints(data.y);
  const observations = observationsOf(data, points, exposureOf(settings, layout, inputs, points));
  const categories = settings.family === "ordered" ? categoriesOf(observations.y) : [];
  const family = familyOf(settings.family, categories);
  checkSupport(settings.family, family, data, points, observations);
  const { familyParameters: given } = settings;
  if (given) checkParameters(family, given);

  const terms = learnTerms(settings, sized, { layout, inputs });
  const placement = placeTerms(terms);
  requireFixedSize(placement.fixedSize);
  const design = designFor(layout, placement, inputs, points);
  const pattern = analysePattern(nodeSizes(placement), linksIn(design.levelBlocks));
  const system = createSystem(design, pattern, rotationOf(placement), context.backend);
  const penalties = penaltiesOf(placement, specs);
  const spread = spreadOf(observations);
  const problem = {
    system,
    observations,
    family,
    penalties,
    estimated: [...penalties.keys()].filter((j) => penalties[j].given === undefined),
    findMode: modeFinder(system, observations, family.constantWeights ?? false),
    familyParameters: (free: Float64Array) => given ?? family.natural(free, spread),
  };
  const start = startOf(problem, placement, given ? 0 : family.parameters.length);
  return { ...problem, layout, specs, terms, placement, categories, start };
}
