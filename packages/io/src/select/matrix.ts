import type { Matrix } from "@foldwise/core";
import { onCommonAxis } from "@foldwise/core/toolkit";
import { allocate } from "../limits.js";
import { quote } from "../messages.js";
import { unevenGridsError } from "../table/curves.js";
import type { SpectraOptions, Table } from "../types.js";
import { Gatherer, type Selection } from "./gather.js";

/** Where gaps are allowed, curves on their own grids become spectra on the union of the grids. */
export function onOneAxis(table: Table, { allowGaps }: SpectraOptions): Table {
  const { name, curves, samples } = table;
  if (!curves || !allowGaps) return table;
  const { x, axis } = onCommonAxis(curves, name);
  const place = (row: number, k: number): string =>
    `${name}, sample ${quote(samples?.[row] ?? String(row + 1))}, at ${axis[k]}`;
  return { ...table, spectra: x, curves: null, axis, place };
}

export function matrixOf(table: Table): Matrix {
  if (!table.spectra) throw unevenGridsError(table);
  return table.spectra;
}

export function gatherFrom(table: Table, selection: Selection): Matrix {
  return new Gatherer(table, selection, (rows, columns) => allocate(table.name, rows, columns)).take(
    matrixOf(table),
  );
}
