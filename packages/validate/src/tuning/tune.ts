// The one tuner. A method says what can be tuned and how to fit it; all policy is here.
import { type Piecewise, SettingError } from "@foldwise/core";
import { withPlaceInPieces } from "@foldwise/core/toolkit";
import { edgeWarnings, extended } from "./edges.js";
import { type NotedTrial, scoreChoices } from "./score-choices.js";
import { EXACT_FIT, firstLeast, leastOf } from "./ties.js";
import type { Choice, Grid, Profile, Tuning, TuningResult } from "./types.js";

/** Within a fit in pieces: `const { choice } = yield* tune({ … })`. Elsewhere, `runPieces` runs it. */
export function tune<Note = undefined>(tuning: Tuning<Note>): Piecewise<TuningResult<Note>> {
  const open = (tuning.grids ?? [])
    .filter(({ values, richer }) => values.length > 1 || richer?.length)
    .map(({ name }) => name);
  const advice = open.join(" and ") || (typeof tuning.path === "object" ? tuning.path.name : "components");
  return withPlaceInPieces(`while tuning (give ${advice} to skip this)`, search(tuning));
}

function* search<Note>(tuning: Tuning<Note>): Piecewise<TuningResult<Note>> {
  const { at, eachPosition, path: given = 1 } = tuning;
  let grids = tuning.grids ?? [];
  let path = typeof given === "number" ? counts(given) : given;
  const empty = [...grids, path].find(({ values }) => values.length === 0 || !values.every(Number.isFinite));
  if (empty) throw new SettingError(`The values to try for ${empty.name} must be one or more numbers.`);

  const known = new Map<string, NotedTrial<Note>>();
  const keyOf = (choice: Choice): string => Object.values(choice).join();
  for (;;) {
    const choices = combinations(grids);
    const fresh = choices.filter((choice) => !known.has(keyOf(choice)));
    for (const trial of yield* scoreChoices(tuning, fresh, path.values))
      known.set(keyOf(trial.choice), trial);
    const trials = choices.map((choice) => known.get(keyOf(choice)) as NotedTrial<Note>);
    const result = conclude(tuning, grids, path, trials);

    const last = result.winners[path.values.length - 1];
    const lacksLast = eachPosition && trials.every(({ scores }) => !Number.isFinite(scores.at(-1)));
    const wider = grids.map((grid) =>
      extended(grid, [
        result.choice[grid.name],
        ...(eachPosition ? [last[grid.name]] : []),
        ...(lacksLast ? grid.values.slice(-1) : []),
      ]),
    );
    const longer = at === undefined ? extended(path, [path.values[result.position - 1]]) : path;
    if (longer === path && wider.every((grid, g) => grid === grids[g])) return result;
    // A path is fitted whole, so every choice is scored again on a longer one.
    if (longer !== path) known.clear();
    [grids, path] = [wider, longer];
  }
}

function counts(length: number): Grid {
  return { name: "components", values: Array.from({ length }, (_, a) => a + 1), limits: [1, length] };
}

function combinations(grids: readonly Grid[]): Choice[] {
  return grids.reduce<Choice[]>(
    (choices, { name, values }) =>
      choices.flatMap((choice) => values.map((value) => ({ ...choice, [name]: value }))),
    [{}],
  );
}

/** Of models that tie, the earliest position wins, and at that position the simplest choice. */
function conclude<Note>(
  tuning: Tuning<Note>,
  grids: readonly Grid[],
  path: Grid,
  trials: readonly NotedTrial<Note>[],
): TuningResult<Note> {
  const { at, slack } = tuning;
  const rule = { slack, floor: "predict" in tuning || "predictFolds" in tuning ? EXACT_FIT : 0 };
  const columns = path.values.map((_, a) => trials.map(({ scores }) => scores[a]));
  const least = columns.map(leastOf);
  const winners: NotedTrial<Note>[] = [];
  for (const [a, column] of columns.entries())
    winners.push(
      a > 0 && least[a] === Number.POSITIVE_INFINITY ? winners[a - 1] : trials[firstLeast(column, rule)],
    );
  const position = at === undefined ? 1 + firstLeast(least, rule) : Math.min(at, path.values.length);
  const best = winners[position - 1];

  const scoreOf = ({ scores }: NotedTrial<Note>): number =>
    at === undefined ? leastOf(scores) : scores[position - 1];
  const profileOf = ({ name, values }: Grid): Profile => ({
    values,
    scores: values.map((value) =>
      leastOf(trials.filter(({ choice }) => choice[name] === value).map(scoreOf)),
    ),
  });
  const profiles = Object.fromEntries(grids.map((grid) => [grid.name, profileOf(grid)]));
  return {
    ...best,
    position,
    score: best.scores[position - 1],
    path: path.values,
    winners: winners.map(({ choice }) => choice),
    trials: trials.map(({ choice, scores }) => ({ choice, scores })),
    profiles,
    warnings: [
      ...grids.flatMap((grid) =>
        edgeWarnings(grid, profiles[grid.name].scores, grid.values.indexOf(best.choice[grid.name])),
      ),
      ...(at === undefined ? edgeWarnings(path, best.scores, position - 1) : []),
    ],
  };
}
