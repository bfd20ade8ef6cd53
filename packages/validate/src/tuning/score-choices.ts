// The one loop over inner folds. It is cut into pieces: by fold, or by choice where the folds share that work.
import { DataError, type Matrix, type Piecewise } from "@foldwise/core";
import { heldOutRows } from "../folds.js";
import type { DrawnFolds } from "./inner-folds.js";
import { type Loss, meanLoss, squaredError } from "./losses.js";
import type { Answer, Choice, Scorer, Trial } from "./types.js";

export interface NotedTrial<Note> extends Trial {
  readonly notes: readonly Note[];
}

interface Cell<Note> {
  readonly part: unknown;
  readonly note: Note;
}

function open<Values extends object, Note>(
  answer: Answer<Values, Note>,
): { values: Values | null; note: Note } {
  return answer && "note" in answer ? answer : { values: answer, note: undefined as Note };
}

const noScores = (length: number): number[] => Array(length).fill(Number.POSITIVE_INFINITY);

export function* scoreChoices<Note>(
  scorer: Scorer<Note>,
  choices: readonly Choice[],
  path: readonly number[],
): Piecewise<NotedTrial<Note>[]> {
  const { length } = path;
  const byChoice = (score: (choice: Choice, pulse: () => void) => NotedTrial<Note>) => ({
    stage: "tuning",
    count: choices.length,
    run: (piece: number, pulse: () => void) => score(choices[piece], pulse),
  });

  if ("criterion" in scorer) {
    return (yield byChoice((choice, pulse) => {
      const { values, note } = open(scorer.criterion({ choice, path, pulse }));
      const scores = values ? Array.from(values) : noScores(length);
      if (scores.length !== length || scores.some(Number.isNaN))
        throw new DataError(`The method's criterion must be ${length} numbers, none of them NaN.`);
      return { choice, scores, notes: [note] };
    })) as NotedTrial<Note>[];
  }

  const folds = scorer.folds as DrawnFolds;
  const loss: Loss<unknown> =
    "loss" in scorer ? meanLoss(folds, length, scorer.trim ?? 0) : squaredError(folds, length);

  function read(
    answers: Iterable<Answer<Matrix, Note>>,
    expected: number,
    foldOf: (index: number) => number,
    pulse: () => void,
  ): Cell<Note>[] {
    const cells: Cell<Note>[] = [];
    for (const answer of answers) {
      const { values, note } = open(answer);
      cells.push({ part: values && loss.ofFold(foldOf(cells.length), values), note });
      pulse();
    }
    if (cells.length === expected) return cells;
    throw new DataError(`The method gave ${cells.length} answers where ${expected} are expected.`);
  }

  function pool(choice: Choice, cells: readonly Cell<Note>[]): NotedTrial<Note> {
    const parts = cells.map(({ part }) => part);
    const scores = parts.includes(null) ? noScores(length) : loss.pool(parts).slice(-length);
    return { choice, scores, notes: cells.map(({ note }) => note) };
  }

  if ("predictFolds" in scorer) {
    const heldOut = Array.from({ length: folds.count }, (_, fold) => heldOutRows(folds.partition, fold));
    return (yield byChoice((choice, pulse) => {
      const answers = scorer.predictFolds({ choice, path, heldOut, pulse });
      return pool(
        choice,
        read(answers, folds.count, (fold) => fold, pulse),
      );
    })) as NotedTrial<Note>[];
  }

  const byFold = (yield {
    stage: "inner folds",
    count: folds.count,
    run(index, pulse) {
      const task = { fold: folds.at(index), choices, path, pulse };
      return read(
        "loss" in scorer ? scorer.loss(task) : scorer.predict(task),
        choices.length,
        () => index,
        pulse,
      );
    },
  }) as Cell<Note>[][];
  return choices.map((choice, c) =>
    pool(
      choice,
      byFold.map((cells) => cells[c]),
    ),
  );
}
