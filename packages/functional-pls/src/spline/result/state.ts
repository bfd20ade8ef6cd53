// The path in a model file. Of the case weights, only those below 1 are kept.
import type { RestoreContext, State, StateReader } from "@foldwise/core";
import { readLinearPath } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import type { WeightFactors } from "../robust/reweight.js";
import { LEAST_SIZE } from "../tuning/basis-sizes.js";
import type { SplineCandidate, SplineScore } from "../types.js";
import type { SplineModel, SplinePath } from "./path.js";

/** What a method's models hold. */
export interface Traits {
  /** The tuned settings besides the basis size. */
  readonly tuned: readonly Exclude<keyof SplineCandidate, "basisSize">[];
  readonly robust: boolean;
  readonly bands: boolean;
}

const tuningColumns = ({ tuned }: Traits): (keyof SplineScore)[] => [
  "basisSize",
  ...tuned,
  "components",
  "score",
];

export function pathState({ linear, shifts, models, tuning, samples }: SplinePath, traits: Traits): State {
  const column = (name: keyof SplineScore): Float64Array =>
    Float64Array.from(tuning, (row) => row[name] as number);
  return {
    ...linear,
    shifts,
    models: models.map(({ details, active, cases, ...vectors }) => ({
      ...details,
      ...vectors,
      reached: vectors.weights.rows,
      ...(active && { activePoints: Float64Array.from(range(0, active.length).filter((j) => active[j])) }),
      ...(cases && { cases: casesState(cases) }),
    })),
    tuning: Object.fromEntries(tuningColumns(traits).map((name) => [name, column(name)])),
    ...(samples && { samples }),
  };
}

function casesState({ residual, leverage }: WeightFactors): State {
  const rows = Float64Array.from(range(0, residual.length).filter((i) => residual[i] < 1 || leverage[i] < 1));
  return { rows, residual: rows.map((i) => residual[i]), leverage: rows.map((i) => leverage[i]) };
}

export function readPath(saved: StateReader, traits: Traits, context: RestoreContext): SplinePath {
  const { maxComponents, variables } = context;
  const models = saved.objects("models");
  if (models.length !== maxComponents)
    saved.fail("models", `expected ${maxComponents} entries, found ${models.length}.`);
  const samples = traits.robust ? saved.texts("samples") : undefined;

  function readModel(model: StateReader, index: number): SplineModel {
    const basisSize = model.integer("basisSize", LEAST_SIZE, variables);
    const reached = model.integer("reached", 0, index + 1);
    const details = {
      basisSize,
      ...Object.fromEntries(traits.tuned.map((name) => [name, model.number(name)])),
      converged: model.boolean("converged"),
      iterations: model.integer("iterations", 0),
      ...(model.has("degreesOfFreedom") && { degreesOfFreedom: model.number("degreesOfFreedom") }),
    };
    const active = traits.bands ? new Uint8Array(variables) : undefined;
    if (active) for (const j of readIndices(model, "activePoints", variables)) active[j] = 1;
    return {
      details,
      coefficients: model.vector("coefficients", basisSize),
      centre: model.vector("centre", basisSize),
      weights: model.matrix("weights", reached, basisSize),
      rotations: model.matrix("rotations", reached, basisSize),
      active,
      cases: samples && readCases(model.object("cases"), samples.length),
    };
  }

  return {
    linear: readLinearPath(saved, context),
    shifts: saved.vector("shifts", maxComponents),
    models: models.map(readModel),
    tuning: readTuning(saved.object("tuning"), traits),
    samples,
  };
}

function readIndices(saved: StateReader, field: string, count: number): Float64Array {
  const indices = saved.vector(field);
  const bad = indices.find((index) => !(Number.isInteger(index) && index >= 0 && index < count));
  return bad === undefined
    ? indices
    : saved.fail(field, `expected whole numbers from 0 to ${count - 1}, found ${bad}.`);
}

function readCases(saved: StateReader, count: number): WeightFactors {
  const rows = readIndices(saved, "rows", count);
  const [residual, leverage] = ["residual", "leverage"].map((field) => {
    const factors = new Float64Array(count).fill(1);
    for (const [i, value] of saved.vector(field, rows.length).entries()) factors[rows[i]] = value;
    return factors;
  });
  return { residual, leverage };
}

function readTuning(saved: StateReader, traits: Traits): SplineScore[] {
  const { length } = saved.vector("score");
  const columns = tuningColumns(traits).map((name) => [name, saved.vector(name, length)] as const);
  return Array.from(
    { length },
    (_, row) =>
      Object.fromEntries(columns.map(([name, values]) => [name, values[row]])) as unknown as SplineScore,
  );
}
