// Bagged greedy selection with replacement (Caruana et al., 2004), from the cross-products of the models' errors.
import { type Backend, createRandom, type DataSet, type Matrix } from "@foldwise/core";
import { checkpoint } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled, createScratch, mirrorUpper, range } from "@foldwise/linalg/toolkit";
import type { Member } from "../members/kinds.js";
import { lossFactors } from "./consensus.js";
import type { Entry, Pool } from "./pool.js";

/** The better half of the models take part, up to `MOST_MODELS`. */
const MOST_MODELS = 600;
/** Each bag holds this share of them, from which `STEPS` are picked. Small bags keep one lucky model from taking all. */
const [BAGS, BAG_SHARE, LEAST_BAG, STEPS] = [200, 0.1, 10, 10];
/** A bag counts as this power of the best bag's squared error over its own, so a model far above the rest can take all. */
const SHARPNESS = 4;
/** The lightest members are let go, which saves their fits and their space in the file. */
const MOST_MEMBERS = 24;
const LEAST_WEIGHT = 0.01;

export type Weights = Map<Entry, number>;

export interface Blending {
  readonly weights: Weights;
  /** N × M: each row's error under the weights that were chosen without its fold. */
  readonly errors: Float64Array;
}

interface Options {
  readonly backend: Backend;
  readonly seed: number;
  readonly signal?: AbortSignal;
}

const [panels, products] = [createScratch(), createScratch()];

/** Chooses the weights from all rows, and again without each of `folds` in turn. */
export async function chooseWeights(
  pool: Pool,
  folds: readonly Int32Array[],
  options: Options,
): Promise<Blending> {
  const { y } = pool.data;
  const factors = lossFactors(pool);
  const byFold = folds.map((rows) =>
    Float64Array.from(pool.entries, ({ errors }) => squaresOver(errors, rows, factors)),
  );
  const total = new Float64Array(pool.entries.length);
  for (const squares of byFold) addScaled(total, 0, 1, squares, 0, total.length);
  const lists = [total, ...byFold.map((own) => total.map((sum, i) => sum - own[i]))].map(shortlist);
  const union = [...new Set(lists.flat())];
  const entries = union.map((index) => pool.entries[index]);
  const places = new Map(union.map((index, place) => [index, place]));
  const choose = (cross: Matrix, list: readonly number[]): Weights => {
    const own = list.map((index) => places.get(index) as number);
    return prune(entries, baggedPicks(cross, own, options.seed));
  };
  const crossOf = (rows: Int32Array): Matrix => crossProducts(entries, rows, factors, options.backend);

  const all = zeros(entries.length, entries.length);
  for (const rows of folds) {
    addScaled(all.data, 0, 1, crossOf(rows).data, 0, all.data.length);
    await checkpoint(options.signal);
  }
  const errors = new Float64Array(y.data.length);
  for (const [fold, rows] of folds.entries()) {
    const others = crossOf(rows);
    subtractFrom(all.data, others.data);
    for (const [entry, weight] of choose(others, lists[fold + 1]))
      addErrors(errors, entry, weight, rows, y.columns);
    await checkpoint(options.signal);
  }
  return { weights: choose(all, lists[0]), errors };
}

/** The one model of a path with the least error. Its `errors` allow for that choice as a blend's do, so the two compare fairly. */
export function chooseCount(
  path: readonly Entry[],
  { y, weights }: DataSet,
  folds: readonly Int32Array[],
): { entry: Entry; errors: Float64Array } {
  const factors = new Float64Array(y.rows).map((_, row) => Math.sqrt(weights?.[row] ?? 1));
  const byFold = path.map(({ errors }) => folds.map((rows) => squaresOver(errors, rows, factors)));
  function bestWithout(fold: number): Entry {
    const sums = byFold.map((own) => own.reduce((sum, squares, f) => (f === fold ? sum : sum + squares), 0));
    return path[sums.indexOf(Math.min(...sums))];
  }
  const errors = new Float64Array(y.data.length);
  for (const [fold, rows] of folds.entries()) addErrors(errors, bestWithout(fold), 1, rows, y.columns);
  return { entry: bestWithout(-1), errors };
}

function addErrors(
  sums: Float64Array,
  { errors }: Entry,
  weight: number,
  rows: Int32Array,
  width: number,
): void {
  for (const row of rows)
    for (let at = row * width; at < (row + 1) * width; at++) sums[at] += weight * errors[at];
}

function subtractFrom(whole: Float64Array, part: Float64Array): void {
  for (let i = 0; i < part.length; i++) part[i] = whole[i] - part[i];
}

function squaresOver(errors: Float32Array, rows: Int32Array, factors: Float64Array): number {
  const width = errors.length / factors.length;
  let sum = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let at = rows[i] * width; at < (rows[i] + 1) * width; at++)
      sum += (errors[at] * factors[rows[i]]) ** 2;
  }
  return sum;
}

function shortlist(squares: Float64Array): number[] {
  const order = range(0, squares.length).sort((a, b) => squares[a] - squares[b]);
  // In the pool's order, so that rounding between near-equal models does not deal the bags anew.
  return Array.from(order.subarray(0, Math.min(MOST_MODELS, Math.ceil(order.length / 2))).sort());
}

/** The result is good until the next call. */
function crossProducts(
  entries: readonly Entry[],
  rows: Int32Array,
  factors: Float64Array,
  backend: Backend,
): Matrix {
  const width = entries[0].errors.length / factors.length;
  const panel = panels(entries.length, rows.length * width);
  for (const [e, { errors }] of entries.entries()) gather(errors, rows, factors, rowOf(panel, e));
  const cross = products(entries.length, entries.length);
  backend.syrk(panel, cross, { ofRows: true });
  mirrorUpper(cross);
  return cross;
}

function gather(errors: Float32Array, rows: Int32Array, factors: Float64Array, out: Float64Array): void {
  const width = out.length / rows.length;
  for (let i = 0; i < rows.length; i++) {
    for (let m = 0; m < width; m++) out[i * width + m] = errors[rows[i] * width + m] * factors[rows[i]];
  }
}

/** Each model's share of the picks, in which a bag counts by how well its own blend does. */
function baggedPicks(cross: Matrix, list: readonly number[], seed: number): Float64Array {
  const random = createRandom(seed);
  const size = Math.min(list.length, Math.max(LEAST_BAG, Math.round(BAG_SHARE * list.length)));
  let deck: Int32Array = new Int32Array(0);
  const bags = Array.from({ length: BAGS }, () => {
    // Bags are dealt from a shuffled deck, so every model is in about as many.
    if (deck.length < size) deck = random.permutation(list.length).map((place) => list[place]);
    const bag = deck.subarray(0, size);
    deck = deck.subarray(size);
    return pickGreedily(cross, bag);
  });
  const least = Math.min(...bags.map(({ squares }) => squares));
  const says = bags.map(({ squares }) => (squares > 0 ? (Math.max(least, 0) / squares) ** SHARPNESS : 1));
  const total = STEPS * says.reduce((sum, say) => sum + say);
  const shares = new Float64Array(cross.rows);
  for (const [b, { picks }] of bags.entries()) for (const pick of picks) shares[pick] += says[b] / total;
  return shares;
}

/** Each pick is the model j that least raises ‖Σ errors‖², which it does by Cⱼⱼ + 2·Σ Cᵢⱼ over the earlier picks i. */
function pickGreedily({ columns, data }: Matrix, bag: Int32Array): { picks: number[]; squares: number } {
  const rises = new Float64Array(bag.length);
  for (let j = 0; j < bag.length; j++) rises[j] = data[bag[j] * (columns + 1)];
  const picks: number[] = [];
  let squares = 0;
  for (let step = 0; step < STEPS; step++) {
    let best = 0;
    for (let j = 1; j < bag.length; j++) if (rises[j] < rises[best]) best = j;
    picks.push(bag[best]);
    squares += rises[best];
    for (let j = 0; j < bag.length; j++) rises[j] += 2 * data[bag[best] * columns + bag[j]];
  }
  return { picks, squares };
}

function prune(entries: readonly Entry[], picks: Float64Array): Weights {
  const byMember = new Map<Member | null, number>();
  for (const [e, { member }] of entries.entries())
    byMember.set(member, (byMember.get(member) ?? 0) + picks[e]);
  const kept = new Map(
    [...byMember]
      .sort((a, b) => b[1] - a[1])
      .filter(([, count], rank) => rank === 0 || (rank < MOST_MEMBERS && count >= LEAST_WEIGHT)),
  );
  const total = [...kept.values()].reduce((sum, count) => sum + count);
  return new Map(
    entries.flatMap((entry, e) =>
      picks[e] > 0 && kept.has(entry.member) ? [[entry, picks[e] / total]] : [],
    ),
  );
}
