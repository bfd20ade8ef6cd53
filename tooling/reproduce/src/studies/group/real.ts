// Real curves, each set with unrelated predictors added that a selection method should drop.
import { readFileSync } from "node:fs";
import {
  type CurvesInput,
  createRandom,
  type DataInput,
  type Fitted,
  type Method,
  toDataSet,
} from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { readDataSet } from "@foldwise/io/node";
import { type Matrix, rowOf, selectRows, toMatrix } from "@foldwise/linalg";
import { findData } from "../../simulation/find-data.js";
import type { Finding, StudyContext } from "../../study.js";
import { warningsOf } from "./findings.js";

export interface Curves extends CurvesInput {
  readonly x: Matrix;
  readonly axis: Float64Array;
}

type Table = Pick<DataInput, "axis"> & { readonly x: Matrix };

const curvesOf = ({ x, axis }: Table): Curves => ({ x, axis: axis as Float64Array });

/** The same curves, given to other samples. */
export function shuffled({ x, axis }: Curves, count: number): Record<string, Curves> {
  const random = createRandom(1);
  return Object.fromEntries(
    Array.from({ length: count }, (_, j) => [
      `shuffled${j + 1}`,
      { x: selectRows(x, random.permutation(x.rows)), axis },
    ]),
  );
}

export function noise(rows: number, count: number): Record<string, number[]> {
  const random = createRandom(1);
  return Object.fromEntries(
    Array.from({ length: count }, (_, j) => [
      `noise${j + 1}`,
      Array.from({ length: rows }, () => random.normal()),
    ]),
  );
}

export interface Weather {
  readonly temperature: Curves;
  readonly logPrecipitation: Curves;
  readonly latitude: Float64Array;
  readonly longitude: Float64Array;
}

/** Means of five days, of which precipitation has no zeros. */
function inFives({ x }: Table, transform: (value: number) => number): Curves {
  const axis = Float64Array.from({ length: x.columns / 5 }, (_, k) => 5 * k + 3);
  const data = Float64Array.from({ length: x.data.length / 5 }, (_, at) =>
    transform(x.data.subarray(5 * at, 5 * at + 5).reduce((a, b) => a + b) / 5),
  );
  return { x: { rows: x.rows, columns: axis.length, data }, axis };
}

export async function* weather(context: StudyContext): AsyncGenerator<string, Weather | null> {
  const warmth = yield* findData(context, "canadian_temperature.csv");
  const rain = yield* findData(context, "canadian_precipitation.csv");
  if (!warmth || !rain) return null;
  const [first, second] = await Promise.all(
    [warmth, rain].map((path) => readDataSet(path, { y: ["latitude_n", "longitude_w"] })),
  );
  const [latitude, longitude] = [0, 1].map((start) => columnsOf(first.data.y, { start, size: 1 }).data);
  return {
    temperature: inFives(first.data, (value) => value),
    logPrecipitation: inFives(second.data, Math.log),
    latitude,
    longitude,
  };
}

export async function* gait(
  context: StudyContext,
): AsyncGenerator<string, { hip: Curves; knee: Curves } | null> {
  const hip = yield* findData(context, "gait_hip.csv");
  const knee = yield* findData(context, "gait_knee.csv");
  if (!hip || !knee) return null;
  const { data } = await readDataSet(hip, { yCurve: knee });
  return { hip: curvesOf(data), knee: { x: data.y, axis: data.responseParts?.[0].axis as Float64Array } };
}

/** First visits without gaps. With `"pasat"` these are patients alone, since controls have no score. */
export async function* tracts(
  context: StudyContext,
  response: "case" | "pasat",
): AsyncGenerator<string, { anisotropy: Curves; y: Float64Array } | null> {
  const path = yield* findData(context, "dti_cca.csv");
  if (!path) return null;
  const [head, ...lines] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const [visit, column, first] = ["visit", response, "1"].map((name) => head.indexOf(name));
  const rows = lines.filter(
    (cells) => cells[visit] === "1" && cells[column] !== "" && !cells.slice(first).includes(""),
  );
  const x = toMatrix(rows.map((cells) => cells.slice(first).map(Number)));
  return {
    anisotropy: { x, axis: Float64Array.from(head.slice(first), Number) },
    y: Float64Array.from(rows, (cells) => Number(cells[column])),
  };
}

/** Five outer folds, each of which tunes itself wholly: the error is that of the model a user would get. */
export function heldOut(
  title: string,
  method: Method<Fitted & { selected(): string[] }>,
  input: DataInput,
  expected?: string,
): Finding {
  const data = toDataSet(input, method.accepts);
  const squares = { model: 0, mean: 0 };
  for (let fold = 0; fold < 5; fold++) {
    const held = (row: number): boolean => row % 5 === fold;
    const model = method.fit({
      ...input,
      weights: Array.from({ length: data.x.rows }, (_, row) => Number(!held(row))),
    });
    const predictions = model.predict(input);
    for (let row = fold; row < data.x.rows; row += 5) {
      for (const [m, value] of rowOf(data.y, row).entries()) {
        squares.model += (value - rowOf(predictions, row)[m]) ** 2;
        squares.mean += (value - model.responseMeans[m]) ** 2;
      }
    }
  }
  const model = method.fit(input);
  const kept = model.fitted.selected();
  const explained = 1 - squares.model / squares.mean;
  return {
    quantity: `${title}: nested 5-fold Q², and the predictors kept`,
    published: "none",
    measured: `${explained.toFixed(2)}; ${kept.join(", ") || "none"}${warningsOf(model)}`,
    ...(expected && {
      gate: { text: `Q² > 0, keeps ${expected}`, met: explained > 0 && kept.includes(expected) },
    }),
  };
}
