import { DataError, rowOf, zeros } from "@foldwise/linalg";
import type { DataSet, Layout, Spectra } from "../contracts/data.js";
import type { Preprocessor, RowTransform } from "../contracts/preprocessor.js";
import type { State, StateReader } from "../contracts/state.js";
import { numberList } from "../data/lists.js";
import { rowPlace } from "../data/places.js";
import { firstUnusable, USABLE_RULE } from "../data/usable-values.js";
import { placed, SettingError, show, withPlace } from "../errors.js";
import { readState } from "./state-reader.js";

export interface PreparedStep {
  readonly name: string;
  readonly output: Layout;
  readonly transform: RowTransform;
}

export function layoutOf({ x, axis }: Spectra): Layout {
  return { variables: x.columns, axis };
}

type Labels = Pick<Spectra, "axis" | "variableNames">;

export function labelsOf({ axis, variableNames }: Labels): Labels {
  return { axis, variableNames };
}

/** Names no longer apply once a step has changed the layout. */
export function labelsAfter(chain: readonly PreparedStep[], input: Labels): Labels {
  const keepsColumns = chain.every(({ transform }) => !transform.output);
  return {
    axis: (chain.at(-1)?.output ?? input).axis,
    variableNames: keepsColumns ? input.variableNames : null,
  };
}

export function prepareStep(step: Preprocessor, input: Layout, learned: StateReader): PreparedStep {
  const { name } = step;
  const transform = step.prepare({ variables: input.variables, axis: input.axis?.slice() ?? null }, learned);
  if (typeof transform?.apply !== "function")
    throw new SettingError(`${name}: prepare() must return { apply }.`);
  const { variables, axis } = transform.output ?? input;
  if (!(Number.isInteger(variables) && variables > 0)) {
    throw new SettingError(`${name}: its output must have 1 or more variables; it has ${show(variables)}.`);
  }
  const extent = { length: variables, of: "variables of its output" };
  return {
    name,
    transform,
    output: { variables, axis: axis ? withPlace(name, () => numberList(axis, "axis", extent)) : null },
  };
}

/** Each row goes through all the steps before the next one starts, so no matrix stands between two steps. */
export function applyChain<T extends Spectra>(chain: readonly PreparedStep[], spectra: T): T {
  if (chain.length === 0) return spectra;
  const { variables } = chain[chain.length - 1].output;
  const x = zeros(spectra.x.rows, variables);
  const buffers = [layoutOf(spectra), ...chain.map(({ output }) => output)].map(
    (layout) => new Float64Array(layout.variables),
  );
  for (let row = 0; row < x.rows; row++) {
    buffers[0].set(rowOf(spectra.x, row));
    for (let s = 0; s < chain.length; s++) {
      try {
        applyStep(chain[s].transform, buffers[s], buffers[s + 1]);
      } catch (error) {
        throw placed(`${chain[s].name}, ${rowPlace(spectra, row)}`, error);
      }
    }
    x.data.set(buffers[chain.length], row * variables);
  }
  return { ...spectra, x, ...labelsAfter(chain, spectra) };
}

function applyStep(transform: RowTransform, row: Float64Array, out: Float64Array): void {
  // An entry that the step forgets to write is then caught, instead of keeping the last row's value.
  out.fill(Number.NaN);
  transform.apply(row, out);
  const bad = firstUnusable(out);
  if (bad >= 0) throw new DataError(`the step gave ${out[bad]} in column ${bad + 1}; ${USABLE_RULE}.`);
}

export interface FittedChain {
  readonly chain: PreparedStep[];
  readonly learned: State[];
  /** The training data after the last step. */
  readonly output: DataSet;
}

export function fitChain(steps: readonly Preprocessor[], training: DataSet): FittedChain {
  const chain: PreparedStep[] = [];
  const learned: State[] = [];
  let data = training;
  let applied = 0;
  for (const step of steps) {
    if (step.learn) {
      data = applyChain(chain.slice(applied), data);
      applied = chain.length;
    }
    const state = step.learn?.(data) ?? {};
    learned.push(state);
    chain.push(prepareStep(step, chain.at(-1)?.output ?? layoutOf(training), readState(state, "learned")));
  }
  return { chain, learned, output: applyChain(chain.slice(applied), data) };
}

export function prepareRowWise(steps: readonly Preprocessor[], input: Layout): PreparedStep[] {
  const chain: PreparedStep[] = [];
  for (const step of steps) {
    if (step.learn)
      throw new SettingError(`${step.name} learns from training rows, so it must be fitted with the data.`);
    chain.push(prepareStep(step, chain.at(-1)?.output ?? input, readState({})));
  }
  return chain;
}
