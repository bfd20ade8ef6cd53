// From the rows of one response, or of the classes, to the weights of its blend.
import { type Backend, DataError, type DataSet, type Plugin, type Warning } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";
import type { ComparisonOptions } from "@foldwise/validate";
import { lightened } from "../blend/suspect-weights.js";
import type { Member } from "../members/kinds.js";
import { roundsFor } from "../members/rounds.js";
import type { Suspect } from "../types.js";
import type { Folding } from "./folds.js";
import { judgeOn } from "./judge.js";
import { Pool } from "./pool.js";
import { findSuspects } from "./suspects.js";
import { chooseCount, chooseWeights, type Weights } from "./weights.js";

/** A wrong value spoils the predictions of other rows and hides further ones, so the search for them is repeated. */
const SUSPECT_ROUNDS = 3;
/** The blend must lower the error of plain PLS by this share to be worth its complexity. */
const LEAST_GAIN = 0.01;
/** Errors below this share of the largest response are rounding, on which nothing can be gained. */
const EXACT = 1e-12;
/** The best of thousands of models beats the mean by luck, so the blend must do so by this many standard errors. */
const LEAST_EVIDENCE = 2.5;

export interface Task {
  readonly folding: Folding;
  readonly linear: boolean;
  readonly added: readonly Member[];
  readonly plugins: readonly Plugin[];
  readonly seed: number;
  readonly engine: ComparisonOptions & { readonly backend: Backend };
}

export interface Chosen {
  readonly weights: Weights;
  readonly blended: boolean;
  readonly tried: number;
  readonly suspects: readonly Suspect[];
  readonly plainComponents: number;
  /** The highest count of plain PLS that was tried. */
  readonly plainLength: number;
  /** N × M each, out of fold: those of the model that is handed over, and of plain PLS. */
  readonly predicted: Float64Array;
  readonly plainPredicted: Float64Array;
  readonly warnings: readonly Warning[];
}

export async function chooseBlend(data: DataSet, task: Task): Promise<Chosen> {
  const { folding, linear, added, plugins, seed, engine } = task;
  const rounds = roundsFor(data, folding.size, linear);
  const chains = rounds.chains();
  const poolFor = (suspects: readonly Suspect[]): Pool =>
    new Pool(lightened(data, suspects), plugins, { ...engine, folds: folding.splitter });

  let pool = poolFor([]);
  await pool.add("preprocessing", chains);
  const failure = pool.failures.get(chains[0]);
  if (failure) throw new DataError(`Plain PLS cannot be cross-validated: ${failure}`);
  const plainPath = pool.entries.filter(({ member }) => member === null || member === chains[0]);

  let suspects: Suspect[] = [];
  for (let round = 0; round < SUSPECT_ROUNDS; round++) {
    await pool.add("checking reference values", rounds.probes(pool.ranked()));
    const found = findSuspects(pool, data.weights, folding.samples);
    if (found.map(({ row }) => row).join() === suspects.map(({ row }) => row).join()) break;
    suspects = found;
    pool = poolFor(suspects);
    await pool.add("preprocessing", chains);
  }
  await pool.add("bands", rounds.bands(pool.ranked()));
  await pool.add("curved models", rounds.curved(pool.ranked()));
  await pool.add("added members", added);

  const { weights, errors } = await chooseWeights(pool, folding.blendFolds, { ...engine, seed });
  const judge = judgeOn(pool.data, folding.samples);
  const [mean] = plainPath;
  const counted = chooseCount(plainPath, pool.data, folding.blendFolds);
  const plain =
    judge.evidence(counted.errors, mean.errors) > 1 ? counted : { entry: mean, errors: mean.errors };
  const blended =
    judge.squares(plain.errors) > EXACT ** 2 &&
    judge.squares(errors) < (1 - LEAST_GAIN) ** 2 * judge.squares(plain.errors) &&
    judge.evidence(errors, mean.errors) > LEAST_EVIDENCE;
  const toPredictions = (own: ArrayLike<number>): Float64Array =>
    data.y.data.map((value, i) => value + pool.unit * own[i]);
  return {
    weights,
    blended,
    tried: pool.entries.length - 1,
    suspects,
    plainComponents: plain.entry.count,
    plainLength: plainPath[plainPath.length - 1].count,
    predicted: toPredictions(blended ? errors : plain.errors),
    plainPredicted: toPredictions(plain.errors),
    warnings: [...failureWarnings(pool, added), ...pool.warnings],
  };
}

/** One for each added member that failed, and one for all the default ones, which mostly fail for the same reason. */
function failureWarnings({ failures }: Pool, added: readonly Member[]): Warning[] {
  const nameOf = ({ tried }: Member): string => shortenLists(`${tried.preprocess} with ${tried.method}`);
  const messages = added
    .filter((member) => failures.has(member))
    .map((member) => `The member ${nameOf(member)} failed and was left out: ${failures.get(member)}`);
  const own = [...failures].filter(([member]) => !added.includes(member));
  if (own.length > 0)
    messages.push(
      `${own.length} of the default members failed, so the model may be less accurate than it could be. The first: ${own[0][1]}`,
    );
  return messages.map((message) => ({ code: "CANDIDATES_FAILED", message }));
}
