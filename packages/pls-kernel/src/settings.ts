import { type Blocks, SettingError, type SettingSpec } from "@foldwise/core";
import { SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { CRITERIA, type Criterion } from "./freedom/criteria.js";
import { gaussianKernel, type Kernel, linearKernel, polynomialKernel } from "./kernels/kernel.js";

/** What all kernel methods share. */
export interface KernelSettings {
  /** Default "gaussian". */
  readonly kernel: "gaussian" | "polynomial" | "linear";
  /** Of the polynomial kernel. Default 2. */
  readonly degree?: number;
  /** The kernel's width. Default: tuned. */
  readonly sigma?: number;
  /** The widths to choose from. Default: ¼, ½, 1, 2, 4, 8, 32 and 128 times the root of the spectra's total variance, and less while the least wins. */
  readonly sigmas?: readonly number[];
  /** With "x" the kernel sees autoscaled spectra; otherwise the spectra as they are. Default "none". */
  readonly scale: Blocks;
  /** Default 5. */
  readonly innerFolds: number;
  /** Of the inner folds and the landmarks. Default 1. */
  readonly seed: number;
}

export interface ComponentSettings {
  /** The most components. Default: 20, or as many as the data allow, of which the best count is tuned. */
  readonly components?: number;
}

export interface CriterionSettings {
  /** Chooses the width and the count. Default "cv": inner folds. */
  readonly criterion: "cv" | Criterion;
}

export interface LandmarkSettings {
  /** The most training rows that serve as the kernel's columns. Default: all. */
  readonly landmarks?: number;
}

export interface PenaltySettings {
  /** Default: tuned. */
  readonly penalty?: number;
  /** Take λ = 0.05·(n/200)^1.5 for n training rows. Default false. */
  readonly penaltyRule: boolean;
}

/** Each method has some of the groups. */
export type AnySettings = Omit<KernelSettings, "kernel"> &
  Partial<
    Pick<KernelSettings, "kernel"> &
      ComponentSettings &
      CriterionSettings &
      LandmarkSettings &
      PenaltySettings
  >;

type Specs = Readonly<Record<string, SettingSpec>>;

export const KERNEL_CHOICE: Specs = {
  kernel: {
    type: "choice",
    choices: ["gaussian", "polynomial", "linear"],
    default: "gaussian",
    summary: "exp(−‖a − b‖²/2σ²), (1 + a·b/σ²)^degree or a·b",
  },
  degree: { type: "integer", min: 1, max: 10, summary: "Of the polynomial kernel; 2 if not given" },
};

export const WIDTH: Specs = {
  sigma: { type: "number", min: 0, summary: "The kernel's width, above 0; tuned if not given" },
  sigmas: { type: "numbers", summary: "Widths to tune among; if not given, a list that suits the spectra" },
};

export const COMPONENTS: { readonly components: SettingSpec } = {
  components: {
    type: "integer",
    min: 1,
    summary: "Most components; 20 or what the data allow, if not given",
  },
};

export const CRITERION: Specs = {
  criterion: {
    type: "choice",
    choices: ["cv", ...CRITERIA],
    default: "cv",
    summary: "Chooses the width and the count: inner folds, or a criterion from the degrees of freedom",
  },
};

export const LANDMARKS: Specs = {
  landmarks: {
    type: "integer",
    min: 2,
    summary: "Most training rows used as the kernel's columns; all if not given",
  },
};

export const PENALTY: Specs = {
  penalty: { type: "number", min: 0, summary: "The ridge penalty, above 0; tuned if not given" },
  penaltyRule: {
    type: "boolean",
    default: false,
    summary: "Take penalty = 0.05·(n/200)^1.5 for n training rows",
  },
};

export const SEED: SettingSpec = { ...TUNING_SETTINGS.seed, summary: "For the method's own random draws" };

export const COMMON: Specs = {
  scale: SCALING_SETTINGS.scale,
  ...TUNING_SETTINGS,
  seed: SEED,
};

export function builtInKernel({ kernel, degree = 2 }: AnySettings): Kernel {
  if (kernel === "polynomial") return polynomialKernel(degree);
  return kernel === "linear" ? linearKernel : gaussianKernel;
}

export function requireWidth(sigma: number): void {
  if (!(sigma >= 1e-150 && sigma <= 1e150))
    throw new SettingError(`sigma must be positive, from 1e-150 to 1e150; received ${sigma}.`);
}

export function checkConflicts({ kernel, degree, sigma, sigmas, penalty, penaltyRule }: AnySettings): void {
  const widths = sigma === undefined ? sigmas : [sigma];
  if (sigma !== undefined && sigmas) throw new SettingError("give sigma or sigmas, not both.");
  if (widths?.length === 0) throw new SettingError("sigmas must list at least one width.");
  widths?.forEach(requireWidth);
  if (widths && kernel === "linear")
    throw new SettingError("the linear kernel has no width; leave sigma out.");
  if (degree !== undefined && kernel !== "polynomial")
    throw new SettingError(`degree belongs to kernel "polynomial", but the kernel is "${kernel}".`);
  if (penalty === 0) throw new SettingError("penalty must be positive; received 0.");
  if (penalty !== undefined && penaltyRule) throw new SettingError("give penalty or penaltyRule, not both.");
}

export function criterionOf({ criterion = "cv" }: AnySettings): Criterion | undefined {
  return criterion === "cv" ? undefined : criterion;
}
