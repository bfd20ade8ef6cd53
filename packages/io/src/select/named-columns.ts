// Headers such as hip@0.025 put several curves in one table.
import { DataError, type Part } from "@foldwise/core";
import { placeParts } from "@foldwise/core/toolkit";
import { quote } from "../messages.js";

const POINT = /^(.+)@([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)$/i;

/** The curve that a column is a point of, if it is one. */
export function curveNameOf(column: string): string | undefined {
  return POINT.exec(column)?.[1];
}

export function positionOf(column: string): number {
  return Number(POINT.exec(column)?.[2]);
}

/** The columns with each curve's points together and rising, where its first one stood. */
export function groupPoints<T>(columns: readonly T[], nameOf: (column: T) => string): T[] {
  const groups = new Map<unknown, T[]>();
  for (const column of columns) {
    const key = curveNameOf(nameOf(column)) ?? Symbol();
    if (!groups.get(key)?.push(column)) groups.set(key, [column]);
  }
  return [...groups.values()].flatMap((group) =>
    group.sort((a, b) => positionOf(nameOf(a)) - positionOf(nameOf(b))),
  );
}

/** For names that `groupPoints` has ordered; null if none is a point of a curve. */
export function partsFromNames(names: readonly string[] | null): readonly Part[] | null {
  const runs: { name: string; points: number[] | null }[] = [];
  for (const column of names ?? []) {
    const [, name, at] = POINT.exec(column) ?? [];
    const last = runs.at(-1);
    if (name === undefined) runs.push({ name: column, points: null });
    else if (last?.name === name && last.points?.at(-1) === Number(at))
      throw new DataError(`The curve ${quote(name)} has two columns at ${Number(at)}.`);
    else if (last?.name === name && last.points) last.points.push(Number(at));
    else runs.push({ name, points: [Number(at)] });
  }
  if (!runs.some(({ points }) => points)) return null;
  return placeParts(
    runs.map(({ name, points }) =>
      points ? { kind: "curve", name, axis: Float64Array.from(points) } : { kind: "scalar", name },
    ),
  );
}
