import type { State, StateReader } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { mirrorUpper } from "@foldwise/linalg/toolkit";
import type { Arrow } from "../arrow/matrix.js";
import { analysePattern, type Link, linksOf } from "../arrow/pattern.js";
import { type FamilyName, familyOf } from "../families/catalogue.js";
import type { Layout } from "../terms/layout.js";
import { present, readTerms, termsState } from "../terms/state.js";
import { type Placement, placeTerms } from "../terms/term.js";
import { nodeSizes } from "../terms/to-design.js";
import type { Learned, TermSummary } from "./learned.js";

function hessianState({ dense, border, sparse, pattern }: Arrow): State {
  const upper = new Float64Array((dense.rows * (dense.rows + 1)) / 2);
  for (let i = 0, at = 0; i < dense.rows; at += dense.rows - i++) upper.set(rowOf(dense, i).subarray(i), at);
  return { upper, border, sparse, links: linksOf(pattern).flat() };
}

function readHessian(saved: StateReader, placement: Placement): Arrow {
  const p = placement.fixedSize;
  const upper = saved.vector("upper", (p * (p + 1)) / 2);
  const border = saved.matrix("border", placement.size - p, p);
  const dense = zeros(p, p);
  for (let i = 0, at = 0; i < p; at += p - i++) dense.data.set(upper.subarray(at, at + p - i), i * (p + 1));
  mirrorUpper(dense);
  const [sizes, ends] = [nodeSizes(placement), saved.vector("links")];
  const links = Array.from(
    { length: Math.ceil(ends.length / 2) },
    (_, k): Link => [ends[2 * k], ends[2 * k + 1]],
  );
  if (!links.every(([a, b]) => a in sizes && b in sizes && a < b))
    saved.fail("links", `expected rising pairs of whole numbers below ${sizes.length}.`);
  const pattern = analysePattern(sizes, links);
  return { dense, border, sparse: saved.vector("sparse", pattern.columns.length), pattern };
}

export function learnedState({ layout: _, levelPrecisions, ...learned }: Learned): State {
  return {
    ...learned,
    terms: termsState(learned.terms),
    hessian: hessianState(learned.hessian),
    levels: levelPrecisions.map((precisions) => ({ precisions })),
    summaries: learned.summaries.map((summary) => present({ ...summary })),
  };
}

function readSummary(saved: StateReader): TermSummary {
  const test = saved.has("test") ? saved.object("test") : undefined;
  return {
    name: saved.text("name"),
    coefficients: saved.integer("coefficients", 1),
    degreesOfFreedom: saved.number("degreesOfFreedom"),
    penalties: Array.from(saved.vector("penalties")),
    test: test && {
      statistic: test.number("statistic"),
      rank: test.integer("rank", 1),
      pValue: test.number("pValue"),
    },
  };
}

export function readLearned(saved: StateReader, family: FamilyName, layout: Layout): Learned {
  const terms = readTerms(saved.object("terms"), layout);
  const placement = placeTerms(terms);
  const categories = Array.from(saved.vector("categories"));
  const precisions = saved.objects("levels");
  if (precisions.length !== terms.random.length)
    saved.fail("levels", `expected ${terms.random.length} entries.`);
  return {
    layout,
    terms,
    categories,
    parameters: Array.from(saved.vector("parameters", familyOf(family, categories).parameters.length)),
    coefficients: saved.vector("coefficients", placement.size),
    hessian: readHessian(saved.object("hessian"), placement),
    levelPrecisions: terms.random.map(({ axis }, k) => precisions[k].vector("precisions", axis.basis.size)),
    summaries: saved.objects("summaries").map(readSummary),
    points: saved.integer("points", 1),
    certainPoints: saved.integer("certainPoints", 0),
    logMarginalLikelihood: saved.number("logMarginalLikelihood"),
    devianceExplained: saved.number("devianceExplained"),
    converged: saved.boolean("converged"),
    iterations: saved.integer("iterations", 0),
  };
}
