import { DataError, SettingError, type SettingSpec, type TrainingSize } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { LEAST_SIZE, MOST_SIZE, sizeGrid } from "./tuning/basis-sizes.js";
import type { BasisSettings, FoldSettings, IterationSettings } from "./types.js";

const USUAL_COUNT = 10;

export const BASIS_SETTINGS: Record<keyof BasisSettings, SettingSpec> = {
  components: {
    type: "integer",
    min: 1,
    summary: `Most components; ${USUAL_COUNT} or what the data allow, if not given`,
  },
  basisSize: {
    type: "integer",
    min: LEAST_SIZE,
    max: MOST_SIZE,
    summary: "Cubic B-splines; tuned if not given",
  },
  basisSizes: {
    type: "numbers",
    summary: "Basis sizes to try; by default a list that grows while its largest wins",
  },
};

export function foldSettings(trim: number): Record<keyof FoldSettings, SettingSpec> {
  return {
    ...TUNING_SETTINGS,
    trim: {
      type: "number",
      min: 0,
      max: 0.5,
      default: trim,
      summary: "Share of the largest errors that tuning leaves out",
    },
  };
}

export function iterationSettings(
  usual: IterationSettings,
  of: string,
): Record<keyof IterationSettings, SettingSpec> {
  return {
    tolerance: {
      type: "number",
      min: 0,
      default: usual.tolerance,
      summary: `Relative change at which ${of} stops`,
    },
    maxIterations: {
      type: "integer",
      min: 1,
      default: usual.maxIterations,
      summary: `Most iterations of ${of}`,
    },
  };
}

/** For a setting that is either one value or a list to tune over. `rule` says in words what `allows` does. */
export function checkGrid<S>(
  settings: S,
  [one, many]: readonly [keyof S & string, keyof S & string],
  allows: (value: number) => boolean,
  rule: string,
): void {
  const [value, list] = [
    settings[one] as number | undefined,
    settings[many] as readonly number[] | undefined,
  ];
  if (value !== undefined && list) throw new SettingError(`give ${one} or ${many}, not both.`);
  if (list?.length === 0) throw new SettingError(`${many} must hold one number or more.`);
  const bad = (value === undefined ? list : [value])?.find((entry) => !allows(entry));
  if (bad !== undefined)
    throw new SettingError(`${list ? `each of ${many}` : one} must be ${rule}; received ${bad}.`);
}

/** `usual`, unless a value or a list is given. Larger values give simpler models, so they come first. */
export function gridOf(usual: Grid, value: number | undefined, list: readonly number[] | undefined): Grid {
  const given = value === undefined ? list : [value];
  const values = [...new Set(given ?? usual.values)].sort((a, b) => b - a);
  return { ...usual, values, ...(given && { simpler: [], richer: [] }) };
}

export function checkBasis(settings: BasisSettings): void {
  const allows = (size: number): boolean => Number.isInteger(size) && size >= LEAST_SIZE && size <= MOST_SIZE;
  checkGrid(
    settings,
    ["basisSize", "basisSizes"],
    allows,
    `a whole number from ${LEAST_SIZE} to ${MOST_SIZE}`,
  );
}

/** The length of the path. A robust fit keeps rows in reserve, as it may reject some. */
export function pathLength(
  settings: BasisSettings,
  { samples, variables, responses, description }: TrainingSize,
  { usualSizes, robust }: { readonly usualSizes: readonly number[]; readonly robust: boolean },
): number {
  if (responses !== 1)
    throw new DataError(`one response is needed, and there are ${responses}. Fit them one at a time.`);
  const { values, richer = [] } = sizeGrid(settings, usualSizes, variables);
  const size = Math.max(...values, ...richer);
  const spare = robust ? 2 : 1;
  const most = Math.min(samples - spare, size);
  const usual = Math.max(1, Math.min(USUAL_COUNT, most, robust ? Math.floor(samples / 3) : most));
  const { components = usual } = settings;
  if (components <= most) return components;
  throw new SettingError(
    `${components} components were asked for, but at most ${most} can be fitted to ${description}, of ${samples} rows, ` +
      `with ${size} B-splines: the limit is min(rows − ${spare}, basis size).`,
  );
}
