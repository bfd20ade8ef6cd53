import type { Matrix } from "@foldwise/core";
import { allocate } from "../limits.js";
import { unevenGridsError } from "../table/curves.js";
import type { DataSetOptions, DataSetResult, SpectraOptions, SpectraResult, Table } from "../types.js";
import { Gatherer, type Selection } from "./gather.js";
import { planDataSet } from "./plan.js";
import { chooseVariables } from "./variables.js";

function matrixOf(table: Table): Matrix {
  if (!table.spectra) throw unevenGridsError(table);
  return table.spectra;
}

function gather(table: Table, selection: Selection): Matrix {
  return new Gatherer(table, selection, (rows, columns) => allocate(table.name, rows, columns)).take(
    matrixOf(table),
  );
}

/** The spectra alone, as for prediction. When all are selected, `x` is the table's own matrix. */
export function tableToSpectra(table: Table, options: SpectraOptions = {}): SpectraResult {
  const chosen = chooseVariables(table, matrixOf(table).columns, options, []);
  const x = gather(table, { ...chosen, rows: null, allowGaps: options.allowGaps ?? false });
  return {
    spectra: { x, axis: chosen.axis, variableNames: chosen.variableNames, samples: table.samples },
    axisUnit: chosen.axis && table.axisUnit,
    warnings: table.warnings,
    decisions: table.decisions,
  };
}

/** Spectra with their responses, from the table itself or from `references`. Rows without a response are left out. */
export function tableToDataSet(
  table: Table,
  options: DataSetOptions & { readonly references?: Table },
): DataSetResult {
  const spectra = matrixOf(table);
  const { selection, data, ...rest } = planDataSet(
    table,
    spectra.columns,
    spectra,
    options.references,
    options,
  );
  return { data: { x: gather(table, selection), ...data }, ...rest };
}
