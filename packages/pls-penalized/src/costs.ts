// Which way to fit: by operations counted, each over the rate at which its kind of loop runs.
import { type Backend, type DataSet, SettingError } from "@foldwise/core";
import { MAX_COLUMNS } from "@foldwise/moments/toolkit";
import type { PenalizedPlsSettings } from "./settings.js";

/** The primal form from the rows or from XᵀX, or the dual form. */
export type Way = "rows" | "moments" | "kernel";

/** Relative to a JavaScript loop. */
const RATES = { products: 10, vector: 4 };
/** 1 GB of kernels. */
const MOST_KERNEL_VALUES = 2 ** 27;

export interface Work {
  readonly components: number;
  /** Training sets, and penalties tried on each. */
  readonly folds: number;
  readonly penalties: number;
  readonly backend: Backend;
}

export function cheapestWay({ x, y }: DataSet, settings: PenalizedPlsSettings, work: Work): Way {
  const { form, center, scale, order } = settings;
  const { components, folds, penalties, backend } = work;
  const [n, k, m] = [x.rows, x.columns, y.columns];
  const kernelsFit = penalties * n * n <= MOST_KERNEL_VALUES;
  if (form === "dual") {
    if (kernelsFit) return "kernel";
    throw new SettingError(
      `The dual form takes at most ${Math.floor(Math.sqrt(MOST_KERNEL_VALUES / penalties))} rows${penalties > 1 ? ` with ${penalties} penalties to try` : ""}; the data have ${n}. Leave form at auto.`,
    );
  }
  const products = RATES.products * backend.speed;
  const [fits, solve] = [folds * penalties, (4 * order + 2) * k];
  const primal = fits * components * (3 * solve + (6 + 2 * m) * components * k + 10 * m * k);
  // Scaling does not commute with smoothing, so each fold then needs its own kernels.
  const kernels = scale.includes("x") ? fits : penalties;
  const recovery =
    folds === 1 ? components * (2 * solve + 6 * components * k + (2 * m * n * k) / products) : 0;
  const costs: Record<Way, number> = {
    rows: primal + (fits * components * 4 * n * k) / RATES.vector,
    // A single fit stays with the rows, which keep twice the digits.
    moments:
      folds > 1 && k + m <= MAX_COLUMNS
        ? primal + (2 * n * k * k) / products + (fits * components * 2 + folds * 20) * k * k
        : Number.POSITIVE_INFINITY,
    kernel:
      form === "auto" && center === "xy" && kernelsFit
        ? kernels * n * (solve + (n * k) / products) +
          fits * components * n * ((2 * Math.max(m, 4) * n) / products + 8 * components) +
          recovery
        : Number.POSITIVE_INFINITY,
  };
  return (["rows", "moments", "kernel"] as const).reduce((best, way) =>
    costs[way] < costs[best] ? way : best,
  );
}
