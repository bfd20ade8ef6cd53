import { type Model, SettingError, type SpectraInput, type Warning } from "@foldwise/core";

export interface Columns {
  readonly headings: readonly string[];
  cells(row: number): (string | number | null)[];
  /** Of the rows, how many exceed a limit at this confidence. */
  readonly counts: { readonly rows: number; readonly flagged: number; readonly confidence: number };
}

/** Before any spectrum is read. */
export function checkDiagnostics({ space }: Model): void {
  if (space.kind === "none")
    throw new SettingError(
      `--diagnostics: this model cannot say whether spectra are like its training data. ${space.reason}`,
    );
}

/** What `predict --diagnostics` adds to each row. */
export function diagnosticColumns(
  model: Model,
  spectra: SpectraInput,
  confidence: number | undefined,
): Columns {
  const found = model.diagnose(spectra, { confidence });
  const { leverage, t2, q, limits, flags } = found;
  const flagged = flags.filter((flag) => flag !== "none").length;
  return {
    headings: ["leverage", "t2", "t2_limit", "q", "q_limit", "exceeds"],
    cells: (row) => [leverage[row], t2[row], limits.t2, q[row], limits.q, flags[row]],
    counts: { rows: flags.length, flagged, confidence: found.confidence },
  };
}

/** For all blocks of rows together. */
export function limitWarnings(blocks: readonly Columns[]): Warning[] {
  const [rows, flagged] = (["rows", "flagged"] as const).map((name) =>
    blocks.reduce((sum, { counts }) => sum + counts[name], 0),
  );
  if (flagged === 0) return [];
  const level = Number((100 * blocks[0].counts.confidence).toPrecision(8));
  return [
    {
      code: "OUTSIDE_LIMITS",
      message: `${flagged} of ${rows} spectra exceed a ${level}% limit; see the column "exceeds".`,
    },
  ];
}
