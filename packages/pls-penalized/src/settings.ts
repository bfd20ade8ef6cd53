import { type Scaling, SettingError, type SettingSpec } from "@foldwise/core";
import { SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";

const MOST_PENALTY = 1e20;
const MOST_CANDIDATES = 100;

export interface PenaltySettings extends Scaling {
  /** λ. If not given, the best of `penalties` by inner cross-validation. */
  readonly penalty?: number;
  /** Default: 0, 1, 10, …, 10⁸, and on to 10¹² while the largest wins. */
  readonly penalties?: readonly number[];
  /** Of the differences. Default 2. */
  readonly order: number;
  /** For tuning. Defaults: 10 and 1. */
  readonly innerFolds: number;
  readonly seed: number;
}

export interface PenalizedPlsSettings extends PenaltySettings {
  /** Default: 20, or as many as the data allow. A count given here that they do not allow is an error. */
  readonly components?: number;
  /** Default "auto": the cheaper. "dual" needs the rows, and both blocks centred. */
  readonly form: "auto" | "primal" | "dual";
}

export const PENALTY_SETTINGS: Record<keyof PenaltySettings, SettingSpec> = {
  penalty: { type: "number", min: 0, max: MOST_PENALTY, summary: "Weight of roughness; tuned if not given" },
  penalties: {
    type: "numbers",
    summary: "Penalties that tuning tries; 0, 1, 10, …, 1e8 and more if need be, if not given",
  },
  order: { type: "integer", min: 0, max: 4, default: 2, summary: "Order of the penalized differences" },
  ...TUNING_SETTINGS,
  ...SCALING_SETTINGS,
};

export const PLS_SETTINGS: Record<keyof PenalizedPlsSettings, SettingSpec> = {
  components: {
    type: "integer",
    min: 1,
    summary: "Most components; 20 or what the data allow, if not given",
  },
  ...PENALTY_SETTINGS,
  form: {
    type: "choice",
    choices: ["auto", "primal", "dual"],
    default: "auto",
    summary: "Solve by variables (primal) or by samples (dual); the model is the same",
  },
};

export function checkPenalties({ penalty, penalties }: PenaltySettings): void {
  if (!penalties) return;
  if (penalty !== undefined) throw new SettingError("give either penalty, or penalties to choose from.");
  if (penalties.length === 0 || penalties.length > MOST_CANDIDATES)
    throw new SettingError(`penalties must have 1 to ${MOST_CANDIDATES} values; it has ${penalties.length}.`);
  const bad = penalties.find((value) => !(value >= 0 && value <= MOST_PENALTY));
  if (bad !== undefined) throw new SettingError(`penalties must be from 0 to 1e20; one is ${bad}.`);
}

export function checkPlsSettings(settings: PenalizedPlsSettings): void {
  checkPenalties(settings);
  if (settings.form === "dual" && settings.center !== "xy")
    throw new SettingError(
      `the dual form needs center "xy"; received "${settings.center}". Leave form at auto.`,
    );
}

export function penaltyGrid({ penalty, penalties }: PenaltySettings): Grid {
  const grid = { name: "penalty", list: "penalties", limits: [0, MOST_PENALTY] } as const;
  const given = penalty === undefined ? penalties : [penalty];
  if (given) return { ...grid, values: [...new Set(given)].sort((a, b) => b - a) };
  return { ...grid, simpler: [1e9, 1e10, 1e11, 1e12], values: [1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1, 0] };
}
