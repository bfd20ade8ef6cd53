// One member of a blend, from its rows to its saved state and back, in the least space that its fit allows.
import type {
  Backend,
  DataSet,
  FitContext,
  Matrix,
  Method,
  Spectra,
  State,
  StateReader,
  Warning,
} from "@foldwise/core";
import { SettingError } from "@foldwise/core";
import {
  beginFit,
  columnsOf,
  labelsOf,
  layoutOf,
  linearFitted,
  prepareSteps,
  withSteps,
  writeState,
} from "@foldwise/core/toolkit";
import { rowRange, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { rowWiseSteps } from "./shared-chains.js";
import { type MemberSettings, weightOf } from "./types.js";

export interface MemberState extends State {
  /** "slopes": coefficients alone. "without-rows": a fit that takes the blend's training rows. "whole": any other fit. */
  readonly form: string;
  /** The length of the saved path. */
  readonly length: number;
  /** What its learned steps learned, as JSON. */
  readonly learned: string;
  readonly fit: State;
}

/** `data` have been through the member's row-wise steps. */
export function fitMember(
  member: MemberSettings,
  method: Method,
  data: DataSet,
  { backend, progress }: Pick<FitContext, "backend" | "progress">,
): { state: MemberState; warnings: Warning[] } {
  const { counts } = member;
  const { estimator } = method;
  const rest = withSteps(method, method.steps.slice(rowWiseSteps(method).length));
  const { training, context, learned } = beginFit(rest, data, { backend, onProgress: progress });
  const highest = counts[counts.length - 1];
  if (highest > context.maxComponents)
    throw new SettingError(
      `its path has ${context.maxComponents} models on these data, but count ${highest} has a weight.`,
    );
  const fitted = estimator.fit(training, context);
  const warnings = (fitted.warnings ?? []).filter(
    ({ code, components = 0 }) => code === "NOT_CONVERGED" && components <= highest,
  );
  const saved = (form: string, length: number, fit: State) => ({
    state: { form, length, learned: writeState(learned), fit },
    warnings,
  });

  const slopes = fitted.pathCoefficients?.();
  if (slopes) {
    const responses = data.y.columns;
    const terms = termsOf(member);
    const origin = rowRange(training.x, 0, 1);
    const [kept, levels] = [
      zeros(terms.length * responses, slopes.columns),
      new Float64Array(terms.length * responses),
    ];
    for (const [c, count] of counts.entries()) {
      const [term, share] = member.root ? [c, 1] : [0, member.weights[c] / weightOf(member)];
      const size = responses * slopes.columns;
      addScaled(kept.data, term * size, share, slopes.data, (count - 1) * size, size);
      addScaled(levels, term * responses, share, fitted.predict(origin, count).data, 0, responses);
    }
    return saved("slopes", terms.length, { origin: origin.data.slice(), levels, slopes: kept });
  }
  // A fit that averaged its scans, or left out rows of weight 0, no longer has the blend's rows.
  const hasOwnRows = (estimator.countsRows && data.groups) || training.x.rows < data.x.rows;
  if (fitted.saveWithoutRows && !hasOwnRows)
    return saved("without-rows", counts.length, fitted.saveWithoutRows(counts));
  return saved("whole", context.maxComponents, fitted.save(highest));
}

/** The weights of a linear member's saved models. Unless their predictions are squared, they add up to one model. */
const termsOf = (member: MemberSettings): readonly number[] =>
  member.root ? member.weights : [weightOf(member)];

export interface RestoredMember {
  readonly weights: readonly number[];
  /** For each weight, N × M, from rows that have been through the row-wise steps. */
  predict(rows: Spectra): Matrix[];
  /** If it is one linear model of those rows: level + (x − origin)·slopesᵀ. */
  readonly linear?: { readonly origin: Float64Array; readonly levels: Float64Array; readonly slopes: Matrix };
  save(): MemberState;
}

export interface MemberSource {
  /** Through the row-wise steps: no rows, and the training rows. */
  readonly empty: Spectra;
  training(): Spectra;
  readonly responses: number;
  readonly backend: Backend;
}

export function restoreMember(
  member: MemberSettings,
  method: Method,
  saved: StateReader,
  source: MemberSource,
): RestoredMember {
  const { empty, responses, backend } = source;
  const { counts, weights } = member;
  const steps = method.steps.slice(rowWiseSteps(method).length);
  const kept = {
    form: saved.text("form"),
    length: saved.integer("length", 1),
    learned: saved.text("learned"),
  };
  const transform = prepareSteps(steps, layoutOf(empty), readLearned(saved, steps.length));
  const { variables } = transform.output;
  const fit = saved.object("fit");
  const pick = (path: Matrix, places: readonly number[]): Matrix[] =>
    places.map((place) => columnsOf(path, { start: place * responses, size: responses }));
  const expected = kept.form === "slopes" ? termsOf(member).length : counts.length;
  if (kept.form === "whole" ? kept.length < counts[counts.length - 1] : kept.length !== expected)
    saved.fail("length", "does not agree with the member's counts.");

  if (kept.form === "slopes") {
    const outputs = kept.length * responses;
    const linear = {
      origin: fit.vector("origin", variables),
      levels: fit.vector("levels", outputs),
      slopes: fit.matrix("slopes", outputs, variables),
    };
    const all = linearFitted(
      { xOffset: linear.origin, yOffset: linear.levels, slopes: linear.slopes },
      backend,
    );
    const terms = termsOf(member);
    return {
      weights: terms,
      predict: (rows) => pick(all.predict(transform(rows).x, 1), [...terms.keys()]),
      linear: member.root || steps.length > 0 ? undefined : linear,
      save: () => ({ ...kept, fit: linear }),
    };
  }

  const isWhole = kept.form === "whole";
  if (!isWhole && kept.form !== "without-rows")
    saved.fail("form", `expected "slopes", "without-rows" or "whole".`);
  const positions = isWhole ? counts : counts.map((_, c) => c + 1);
  const components = positions[positions.length - 1];
  const fitted = method.estimator.restore(fit, {
    ...labelsOf({ ...transform(empty), responseParts: null }),
    variables,
    responses,
    components,
    maxComponents: kept.length,
    backend,
    trainingX: isWhole ? undefined : transform(source.training()).x,
  });
  return {
    weights,
    predict(rows) {
      const { x } = transform(rows);
      if (!fitted.predictPath) return positions.map((count) => fitted.predict(x, count));
      const path = zeros(x.rows, kept.length * responses);
      fitted.predictPath(x, path);
      return pick(
        path,
        positions.map((count) => count - 1),
      );
    },
    save: () => ({
      ...kept,
      fit: isWhole ? fitted.save(components) : (fitted.saveWithoutRows?.(positions) as State),
    }),
  };
}

function readLearned(saved: StateReader, steps: number): State[] {
  try {
    const learned: unknown = JSON.parse(saved.text("learned"));
    if (Array.isArray(learned) && learned.length === steps) return learned;
  } catch {
    // Refused below, with its place.
  }
  return saved.fail("learned", `expected the JSON of a list of ${steps} states.`);
}
