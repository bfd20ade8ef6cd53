// An additive model is a linear one on each predictor's kernel features.
import type { Part, State, StateReader } from "@foldwise/core";
import { type Block, sizeOf } from "../../design/blocks.js";
import {
  blockState,
  type LinearModel,
  linearModelState,
  readBlocks,
  readLinearModel,
} from "../../model/linear-model.js";
import type { Layout } from "../define-group-method.js";
import { type AdditiveKernel, type KernelMap, kernelMapState, readKernelMap } from "./kernel-map.js";

export interface AdditiveModel {
  readonly kernel: AdditiveKernel;
  /** How many predictors there are. */
  readonly predictors: number;
  /** Those kept somewhere on the path, and each one's map. */
  readonly inputs: readonly Block[];
  readonly maps: readonly KernelMap[];
  readonly xMean: Float64Array;
  /** On the maps' features, side by side. */
  readonly linear: LinearModel;
}

/** Each map's features as one group of plain columns, as a factor's are. */
export function featureParts(inputs: readonly Block[], maps: readonly KernelMap[]): Part[] {
  let end = 0;
  return maps.map(({ landmarks: { rows: size } }, j) => {
    end += size;
    const levels = Array.from({ length: size }, (_, k) => String(k + 1));
    return { kind: "factor", name: inputs[j].part.name, levels, start: end - size, size };
  });
}

/** Drops the maps, and the features' columns, of the predictors that the path never keeps. */
export function withoutUnused(model: AdditiveModel): AdditiveModel {
  const { linear } = model;
  const used = new Set(linear.terms.map(({ part }) => part));
  const [inputs, maps] = [
    model.inputs.filter((_, j) => used.has(linear.parts[j])),
    model.maps.filter((_, j) => used.has(linear.parts[j])),
  ];
  const parts = featureParts(inputs, maps);
  const xMean = Float64Array.from(
    linear.terms.flatMap(({ part: { start, size } }) => [...linear.xMean.subarray(start, start + size)]),
  );
  const terms = linear.terms.map((term, j) => ({ ...term, part: parts[j] }));
  return { ...model, inputs, maps, linear: { ...linear, parts, terms, xMean } };
}

export function additiveState({ inputs, maps, xMean, linear }: AdditiveModel): State {
  return {
    ...linearModelState(linear),
    inputs: inputs.map((input) => blockState(input, xMean)),
    maps: maps.map(kernelMapState),
  };
}

export function readAdditiveModel(
  kernel: AdditiveKernel,
  saved: StateReader,
  { parts, responseParts }: Layout,
  { variables, maxComponents }: { readonly variables: number; readonly maxComponents: number },
): AdditiveModel {
  const xMean = new Float64Array(variables);
  const inputs = readBlocks(saved.objects("inputs"), parts, xMean);
  const states = saved.objects("maps");
  if (states.length !== inputs.length)
    saved.fail("maps", `expected ${inputs.length} entries, found ${states.length}.`);
  const maps = states.map((state, j) => readKernelMap(state, sizeOf(inputs[j])));
  const linear = readLinearModel(saved, featureParts(inputs, maps), responseParts, maxComponents);
  if (linear.terms.length !== inputs.length)
    saved.fail("terms", `expected ${inputs.length} entries, found ${linear.terms.length}.`);
  return { kernel, predictors: parts.length, inputs, maps, xMean, linear };
}
