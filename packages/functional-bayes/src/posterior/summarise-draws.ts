import { DataError, type MatrixInput, SettingError } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { toMatrix, transpose } from "@foldwise/linalg";
import { type Bands, bandsOf } from "./bands.js";
import { rowsOf } from "./rows.js";
import { BAND_SPECS, type BandSettings, LEAST_DRAWS } from "./settings.js";
import { summarise } from "./summary.js";

export interface DrawOptions extends Partial<BandSettings> {
  /** The rows are this many chains of one length, one after another. Default: independent draws. */
  readonly chains?: number;
}

/** Bands, scores and flags from posterior or bootstrap draws of any function: one row a draw, one column a point. */
export function summariseDraws(draws: MatrixInput, options: DrawOptions = {}): Bands {
  const specs = { ...BAND_SPECS, chains: { type: "integer", min: 1, summary: "Chains" } } as const;
  const settings = checkSettings(specs, options) as unknown as BandSettings & DrawOptions;
  const { chains = null } = settings;
  const given = toMatrix(draws, "draws");
  const bad = given.data.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new DataError(
      `draws, row ${Math.floor(bad / given.columns) + 1}, column ${(bad % given.columns) + 1}: expected a finite number, received ${given.data[bad]}.`,
    );
  if (given.rows % (chains ?? 1) !== 0)
    throw new SettingError(`${given.rows} draws cannot be ${chains} chains of one length.`);
  if (given.rows < LEAST_DRAWS * (chains ?? 1))
    throw new DataError(`bands need ${LEAST_DRAWS * (chains ?? 1)} or more draws; received ${given.rows}.`);
  const size = { points: given.columns, draws: given.rows };
  const summary = summarise(rowsOf(transpose(given)), size, { ...settings, chains });
  return bandsOf(summary, settings, (values) => values.slice());
}
