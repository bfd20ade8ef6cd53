import type { DataInput, Model, Warning } from "@foldwise/core";
import { formatCsv } from "@foldwise/io";
import { writeFileAtomic } from "@foldwise/io/node";
import { jackknife, selectivityRatio, vip } from "@foldwise/pls";
import type { Engine } from "./engine.js";

/** One row for each response and preprocessed variable. The intervals are 95% ones, from the command's folds. */
export async function writeCoefficients(
  path: string,
  model: Model,
  data: DataInput,
  { folds, backend, onProgress }: Engine,
): Promise<readonly Warning[]> {
  const { coefficients, standardErrors, lower, upper, warnings } = await jackknife(model, data, {
    folds,
    backend,
    onProgress,
  });
  const [importance, selectivity] = [vip(model), selectivityRatio(model)];
  const { axis, variableNames } = model.transform(data);
  const rows = model.responses.flatMap((response, m) =>
    Array.from(importance, (score, k) => [
      response,
      axis?.[k] ?? variableNames?.[k] ?? k + 1,
      ...[coefficients, standardErrors, lower, upper, selectivity].map(
        ({ columns, data: values }) => values[k * columns + m],
      ),
      score,
    ]),
  );
  const header = [
    "response",
    "variable",
    "coefficient",
    "standard_error",
    "lower",
    "upper",
    "selectivity_ratio",
    "vip",
  ];
  await writeFileAtomic(path, formatCsv([header, ...rows]));
  return warnings;
}
