import { DataError, type MatrixInput, SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { daubechies } from "./filters.js";
import { denseMatrix, type LinearMap, mapRows, sparseMatrix } from "./matrices.js";
import { CONTINUATIONS, merge, split } from "./step.js";
import { planTree } from "./tree.js";
import type { WaveletOptions, WaveletPacketOptions, WaveletTransform } from "./types.js";

const MOST_POINTS = 2 ** 20;
const MOST_LEVELS = 20;
const MOST_PACKET_LEVELS = 12;

/** The multilevel transform. Its blocks are the approximation, then the details from coarsest to finest. */
export function waveletTransform(options: WaveletOptions): WaveletTransform {
  const { levels } = options;
  checkWithin("levels", levels, 1, MOST_LEVELS);
  const details = Array.from({ length: levels }, (_, i) => `${"a".repeat(levels - 1 - i)}d`);
  return transformTo(["a".repeat(levels), ...details], options);
}

/** Splits the details too, which gives 2^levels blocks of one size. */
export function waveletPackets(options: WaveletPacketOptions): WaveletTransform {
  const { levels, order = "natural" } = options;
  checkWithin("levels", levels, 1, MOST_PACKET_LEVELS);
  if (order !== "natural" && order !== "frequency")
    throw new SettingError(`order must be natural or frequency; received ${order}.`);
  const leaves = Array.from({ length: 2 ** levels }, (_, i) => {
    // Halving a high-pass band mirrors it, so the frequencies ascend in Gray code.
    const code = order === "natural" ? i : i ^ (i >> 1);
    return code.toString(2).padStart(levels, "0").replaceAll("0", "a").replaceAll("1", "d");
  });
  return transformTo(leaves, options);
}

function transformTo(
  leaves: readonly string[],
  { length, wavelet = "db4", boundary = "periodization" }: WaveletOptions,
): WaveletTransform {
  checkWithin("length", length, 1, MOST_POINTS);
  if (!Object.hasOwn(CONTINUATIONS, boundary))
    throw new SettingError(
      `boundary must be one of ${Object.keys(CONTINUATIONS).join(", ")}; received ${boundary}.`,
    );
  const filters = daubechies(wavelet);
  const taps = filters.low.length;
  const { size, blocks, splits, workspace } = planTree(length, taps, boundary, leaves);
  const work = new Float64Array(workspace);
  const coefficients = work.subarray(0, size);
  const signal = work.subarray(size, size + length);
  const padded = new Float64Array(Math.max(length, taps) + 2 * taps);

  const analyser =
    (padding: "repeated" | "wrapped"): LinearMap["apply"] =>
    (input, out = new Float64Array(size)) => {
      load(input, signal, "signal");
      for (const node of splits) split(filters, node, node.step[padding], work, padded);
      return store(coefficients, out);
    };
  function inverse(input: ArrayLike<number>, out: Float64Array = new Float64Array(length)): Float64Array {
    load(input, coefficients, "coefficients");
    for (let i = splits.length - 1; i >= 0; i--) merge(filters, splits[i], work, padded);
    return store(signal, out);
  }
  const analysis: LinearMap = { inputs: length, outputs: size, apply: analyser("repeated") };
  const synthesis: LinearMap = { inputs: size, outputs: length, apply: inverse };

  const blockOf = new Int32Array(size);
  for (const [index, block] of blocks.entries()) blockOf.fill(index, block.start, block.start + block.size);
  return Object.freeze({
    length,
    size,
    blocks,
    blockOf,
    forward: analysis.apply,
    inverse,
    innerProducts: analyser("wrapped"),
    forwardRows: (signals: MatrixInput) => mapRows(analysis, signals, "signals"),
    inverseRows: (rows: MatrixInput) => mapRows(synthesis, rows, "coefficients"),
    forwardMatrix: () => denseMatrix(analysis),
    functions: () => denseMatrix(synthesis),
    sparseFunctions: () => sparseMatrix(synthesis),
  });
}

function load(input: ArrayLike<number>, target: Float64Array, name: string): void {
  requireLength(name, input, target.length);
  for (let i = 0; i < target.length; i++) {
    const value = input[i];
    if (!Number.isFinite(value))
      throw new DataError(`${name}, value ${i + 1}: expected a finite number, received ${value}.`);
    target[i] = value;
  }
}

function store(source: Float64Array, out: Float64Array): Float64Array {
  requireLength("out", out, source.length);
  out.set(source);
  return out;
}

function requireLength(name: string, values: ArrayLike<number>, length: number): void {
  if (values?.length !== length)
    throw new DataError(`${name} must have ${length} values; received ${values?.length}.`);
}
