import {
  type DataInput,
  type Matrix,
  type Method,
  type Model,
  SettingError,
  type Warning,
} from "@foldwise/core";
import { jackknife } from "@foldwise/pls";
import type { Engine } from "./engine.js";
import { writeCsv } from "./output/write.js";

function noCoefficients({ estimator }: Method): SettingError {
  return new SettingError(`--coefficients: ${estimator.name} has no coefficient for each variable.`);
}

/** Before any work. A plugin that does not declare its lack of them is found out after the fit. */
export function checkCoefficients(method: Method): void {
  if (method.estimator.hasCoefficients === false) throw noCoefficients(method);
}

/** A heading, and a value for each response and preprocessed variable. */
type Column = readonly [heading: string, valueAt: (response: number, variable: number) => number];

function matrixColumn(heading: string, { columns, data }: Matrix): Column {
  return [heading, (m, k) => data[k * columns + m]];
}

/** One row for each response and preprocessed variable. The intervals are 95% ones, from the command's folds. */
export async function writeCoefficients(
  path: string,
  model: Model,
  data: DataInput,
  { folds, backend, onProgress }: Engine,
): Promise<readonly Warning[]> {
  const offers = model.offers();
  if (!offers.coefficients) throw noCoefficients(model.method);
  const columns = [matrixColumn("coefficient", model.coefficients())];
  const intervals = offers.jackknife ? await jackknife(model, data, { folds, backend, onProgress }) : null;
  if (intervals) {
    const { standardErrors, lower, upper } = intervals;
    columns.push(
      matrixColumn("standard_error", standardErrors),
      matrixColumn("lower", lower),
      matrixColumn("upper", upper),
    );
  }
  if (offers.importance) columns.push(...importanceColumns(model));
  const variables = variableLabels(model, data);
  const rows = model.responses.flatMap((response, m) =>
    variables.map((variable, k) => [response, variable, ...columns.map(([, valueAt]) => valueAt(m, k))]),
  );
  await writeCsv(path, [["response", "variable", ...columns.map(([heading]) => heading)], ...rows]);
  return intervals?.warnings ?? [];
}

function importanceColumns(model: Model): Column[] {
  const each = model.responses.map((_, response) => model.importance({ response }));
  const ratios = each.flatMap(({ selectivityRatio }) => (selectivityRatio ? [selectivityRatio] : []));
  const columns: Column[] = [];
  if (ratios.length === each.length) columns.push(["selectivity_ratio", (m, k) => ratios[m][k]]);
  columns.push(["vip", (m, k) => each[m].vip[k]]);
  if (each.length > 1) {
    const { vip } = model.importance();
    columns.push(["vip_all_responses", (_, k) => vip[k]]);
  }
  return columns;
}

function variableLabels(model: Model, data: DataInput): (string | number)[] {
  const { x, axis, variableNames } = model.transform(data);
  return Array.from({ length: x.columns }, (_, k) => axis?.[k] ?? variableNames?.[k] ?? k + 1);
}
