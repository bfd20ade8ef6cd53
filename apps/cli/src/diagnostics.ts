import type { Model, SpectraInput, Warning } from "@foldwise/core";
import { diagnoseSamples } from "@foldwise/pls";

export interface Columns {
  readonly headings: readonly string[];
  cells(row: number): (string | number | null)[];
  readonly warnings: readonly Warning[];
}

/** What `predict --diagnostics` adds to each row. */
export function diagnosticColumns(
  model: Model,
  spectra: SpectraInput,
  confidence: number | undefined,
): Columns {
  const found = diagnoseSamples(model, spectra, { confidence });
  const { leverage, t2, q, limits, flags } = found;
  const flagged = flags.filter((flag) => flag !== "none").length;
  const message = `${flagged} of ${flags.length} spectra exceed a ${Number((100 * found.confidence).toPrecision(8))}% limit; see the column "exceeds".`;
  return {
    headings: ["leverage", "t2", "t2_limit", "q", "q_limit", "exceeds"],
    cells: (row) => [leverage[row], t2[row], limits.t2, q[row], limits.q, flags[row]],
    warnings: flagged > 0 ? [{ code: "OUTSIDE_LIMITS", message }] : [],
  };
}
