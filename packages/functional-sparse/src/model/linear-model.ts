// A path of linear models that holds only the predictors it ever keeps: what it is, and its place in the model file.
import type { Matrix, Part, State, StateReader } from "@foldwise/core";
import { basisState, readBasis } from "@foldwise/functional/toolkit";
import { type Block, curveBlock, offsetsOf, plainBlock } from "../design/blocks.js";
import type { Design } from "../design/design.js";
import type { Solution } from "../path/solution.js";

export interface LinearModel {
  /** Every predictor, kept or not. */
  readonly parts: readonly Part[];
  /** Those kept somewhere on the path. The solutions' groups count within this list. */
  readonly terms: readonly Block[];
  /** One for each column of X; only those of the terms are saved. */
  readonly xMean: Float64Array;
  readonly responses: readonly Block[];
  readonly yMean: Float64Array;
  /** A path that ended early is shorter than `length`, and its last solution stands for the rest. */
  readonly solutions: readonly Solution[];
  readonly length: number;
}

/** The groups kept anywhere, and the solutions renumbered to count within them. */
export function everKept(path: readonly Solution[]): { kept: number[]; solutions: Solution[] } {
  const kept = [...new Set(path.flatMap(({ groups }) => [...groups]))].sort((a, b) => a - b);
  const places = new Map(kept.map((group, place) => [group, place]));
  const renumber = (group: number): number => places.get(group) as number;
  return { kept, solutions: path.map((one) => ({ ...one, groups: one.groups.map(renumber) })) };
}

export function toLinearModel(design: Design, path: readonly Solution[], length = path.length): LinearModel {
  const { predictors, responses, training } = design;
  const { kept, solutions } = everKept(path);
  return {
    parts: predictors.map(({ part }) => part),
    terms: kept.map((group) => predictors[group]),
    xMean: training.x.mean,
    responses,
    yMean: training.y.mean,
    solutions,
    length,
  };
}

export function blockState({ part, frame, scale }: Block, mean: Float64Array): State {
  return {
    start: part.start,
    mean: mean.slice(part.start, part.start + part.size),
    scale,
    ...(frame && { basis: basisState(frame.basis), size: frame.functions.rows, functions: frame.functions }),
  };
}

/** Reads what `blockState` wrote, and puts the means into `mean`. */
export function readBlocks(
  saved: readonly StateReader[],
  parts: readonly Part[],
  mean: Float64Array,
): Block[] {
  const byStart = new Map(parts.map((part) => [part.start, part]));
  return saved.map((state) => {
    const part =
      byStart.get(state.integer("start", 0)) ?? state.fail("start", "no part starts at this column.");
    mean.set(state.vector("mean", part.size), part.start);
    const scale = state.number("scale");
    if (!(scale > 0)) state.fail("scale", `expected a number above 0, found ${scale}.`);
    if (part.kind !== "curve") return { ...plainBlock(part), scale };
    const basis = readBasis(state.object("basis"));
    if (part.axis.some((at) => at < basis.domain[0] || at > basis.domain[1]))
      state.fail("basis", "its domain does not cover the curve's axis.");
    return {
      ...curveBlock(part, basis, state.matrix("functions", state.integer("size", 0), basis.size)),
      scale,
    };
  });
}

export function solutionState({ groups, values, converged }: Solution): State {
  return { groups: Float64Array.from(groups), values: values.data, converged };
}

/** Reads the list `solutions`, for groups with these offsets and `columns` response features. */
export function readSolutions(
  saved: StateReader,
  offsets: Int32Array,
  columns: number,
  most: number,
): Solution[] {
  const states = saved.objects("solutions");
  if (states.length < 1 || states.length > most)
    saved.fail("solutions", `expected 1 to ${most} entries, found ${states.length}.`);
  return states.map((state) => {
    const groups = state.vector("groups");
    const valid = (group: number, i: number): boolean =>
      Number.isInteger(group) && group > (i === 0 ? -1 : groups[i - 1]) && group + 1 < offsets.length;
    if (!groups.every(valid))
      state.fail("groups", `expected rising whole numbers below ${offsets.length - 1}.`);
    const rows = groups.reduce((sum, group) => sum + offsets[group + 1] - offsets[group], 0);
    const values: Matrix = { rows, columns, data: state.vector("values", rows * columns) };
    return { groups: Int32Array.from(groups), values, converged: state.boolean("converged") };
  });
}

export function linearModelState({ terms, xMean, responses, yMean, solutions }: LinearModel): State {
  return {
    terms: terms.map((term) => blockState(term, xMean)),
    responses: responses.map((response) => blockState(response, yMean)),
    solutions: solutions.map(solutionState),
  };
}

const widthOf = (parts: readonly Part[]): number => parts.reduce((sum, { size }) => sum + size, 0);

export function readLinearModel(
  saved: StateReader,
  parts: readonly Part[],
  responseParts: readonly Part[],
  length: number,
): LinearModel {
  const [xMean, yMean] = [new Float64Array(widthOf(parts)), new Float64Array(widthOf(responseParts))];
  const terms = readBlocks(saved.objects("terms"), parts, xMean);
  const responses = readBlocks(saved.objects("responses"), responseParts, yMean);
  if (responses.length !== responseParts.length || responses.some(({ part }, r) => part !== responseParts[r]))
    saved.fail("responses", `expected the ${responseParts.length} responses in order.`);
  const solutions = readSolutions(saved, offsetsOf(terms), offsetsOf(responses)[responses.length], length);
  return { parts, terms, xMean, responses, yMean, solutions, length };
}
