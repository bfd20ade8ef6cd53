// Real curves, and the held-out error of methods that tune themselves anew in every fold.

import { readFileSync } from "node:fs";
import { type DataInput, type Matrix, type Method, toDataSet } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import { findData } from "../../simulation/find-data.js";
import type { Finding, Study, StudyContext } from "../../study.js";

const FOLDS = 5;

export interface CurveTable {
  readonly curve: { readonly x: number[][]; readonly axis: number[] };
  texts(column: string): string[];
  numbers(column: string): number[];
  /** The rows that have the whole curve and this column. */
  complete(column: string): CurveTable;
}

function tableOf(header: readonly string[], rows: readonly string[][]): CurveTable {
  const points = [...header.keys()].filter((k) => Number.isFinite(Number(header[k])));
  const texts = (column: string): string[] => rows.map((row) => row[header.indexOf(column)]);
  return {
    curve: {
      x: rows.map((row) => points.map((k) => Number.parseFloat(row[k]))),
      axis: points.map((k) => Number(header[k])),
    },
    texts,
    numbers: (column) => texts(column).map(Number.parseFloat),
    complete: (column) =>
      tableOf(
        header,
        rows.filter((row) => [...points, header.indexOf(column)].every((k) => row[k] !== "")),
      ),
  };
}

/** A study of tables whose rows are the same samples in the same order. */
export function realStudy(
  name: string,
  title: string,
  files: readonly string[],
  run: (...tables: CurveTable[]) => Iterable<Finding>,
): Study {
  return {
    name,
    title,
    *run(context: StudyContext) {
      const tables: CurveTable[] = [];
      for (const file of files) {
        const path = yield* findData(context, file);
        if (!path) return;
        const [header, ...rows] = readFileSync(path, "utf8")
          .trim()
          .split("\n")
          .map((line) => line.split(","));
        tables.push(tableOf(header, rows));
      }
      yield* run(...tables);
    },
  };
}

export const WEATHER: readonly string[] = ["canadian_temperature.csv", "canadian_precipitation.csv"];
export const GAIT: readonly string[] = ["gait_hip.csv", "gait_knee.csv"];
export const DTI: readonly string[] = ["dti_cca.csv"];

export const logTotals = ({ curve }: CurveTable): number[] =>
  curve.x.map((row) => Math.log10(row.reduce((sum, value) => sum + value)));

export interface HeldOut {
  readonly error: number;
  /** Of the training mean. */
  readonly meanError: number;
  readonly converged: boolean;
}

/** Root mean square over interleaved folds of the groups, or of the rows. */
export function heldOut(method: Method, input: DataInput): HeldOut {
  const data = toDataSet(input, method.accepts);
  const units = data.groups ?? Array.from({ length: data.x.rows }, (_, row) => row);
  const order = [...new Set(units)];
  let [squares, meanSquares, count, converged] = [0, 0, 0, true];
  for (let fold = 0; fold < FOLDS; fold++) {
    const [test, training] = [true, false].map((held) =>
      subset(
        data,
        [...units.keys()].filter((row) => (order.indexOf(units[row]) % FOLDS === fold) === held),
      ),
    );
    const model = method.fit(training);
    converged &&= model.warnings.every(({ code }) => code !== "NOT_CONVERGED");
    const { columns, data: predictions }: Matrix = model.predict(test);
    for (const [at, value] of test.y.data.entries()) {
      if (Number.isNaN(value)) continue;
      squares += (value - predictions[at]) ** 2;
      meanSquares += (value - model.responseMeans[at % columns]) ** 2;
      count++;
    }
  }
  return { error: Math.sqrt(squares / count), meanError: Math.sqrt(meanSquares / count), converged };
}

export function errorFinding(
  task: string,
  { error, meanError, converged }: HeldOut,
  others: Record<string, HeldOut> = {},
): Finding {
  const beside = Object.entries(others).map(([name, other]) => `${name} ${other.error.toPrecision(3)}, `);
  return {
    quantity: `${task}: held-out RMSE, ${FOLDS} folds`,
    published: "none",
    measured: `${error.toPrecision(3)} (${beside.join("")}mean ${meanError.toPrecision(3)})`,
    gate: { text: "converged, and below the mean's", met: converged && error < meanError },
  };
}
