// Each -da method fits one 0/1 response for each class. For two classes that is the sign of a fit to labels ±1.
import type { Method, Plugin } from "@foldwise/core";
import type { KernelFitted } from "./fitted.js";
import { type FormName, kernelPlugin } from "./kernel-plugin.js";
import type {
  ComponentSettings,
  CriterionSettings,
  KernelSettings,
  LandmarkSettings,
  PenaltySettings,
} from "./settings.js";

export interface KernelPlsSettings extends KernelSettings, ComponentSettings, CriterionSettings {}
export interface DirectKernelPlsSettings extends KernelSettings, ComponentSettings, LandmarkSettings {}
export interface KernelRidgeSettings extends KernelSettings, PenaltySettings {}
export interface DirectKernelRidgeSettings extends KernelRidgeSettings, LandmarkSettings {}

type KernelPlugin<S> = Plugin<S, Method<KernelFitted>>;

function builtIn<S>(name: FormName | `${FormName}-da`, summary: string): KernelPlugin<S> {
  const method = name.replace(/-da$/, "") as FormName;
  return kernelPlugin({ name, summary, method, classifies: method !== name, module: import.meta.url });
}

/** PLS in the kernel's feature space, without deflation (Krämer and Braun). */
export const kernelPls: KernelPlugin<KernelPlsSettings> = builtIn(
  "kernel-pls",
  "Kernel PLS, for responses that are not linear in the spectrum",
);

export const kernelPlsDa: KernelPlugin<Omit<KernelPlsSettings, "criterion">> = builtIn(
  "kernel-pls-da",
  "Kernel PLS for class labels",
);

/** Linear PLS with the centred kernel as its data (Bennett and Embrechts's DK-PLS); rectangular with `landmarks`. */
export const directKernelPls: KernelPlugin<DirectKernelPlsSettings> = builtIn(
  "direct-kernel-pls",
  "PLS on the kernel's columns; with landmarks, for many rows",
);

export const directKernelPlsDa: KernelPlugin<DirectKernelPlsSettings> = builtIn(
  "direct-kernel-pls-da",
  "Direct kernel PLS for class labels",
);

/** Solves (K + λI)α = y on the centred kernel. */
export const kernelRidge: KernelPlugin<KernelRidgeSettings> = builtIn(
  "kernel-ridge",
  "Kernel ridge regression (LS-SVM)",
);

export const kernelRidgeDa: KernelPlugin<KernelRidgeSettings> = builtIn(
  "kernel-ridge-da",
  "Kernel ridge for class labels",
);

/** Solves (KᵀK + λI)α = Kᵀy on the centred kernel; rectangular with `landmarks`. */
export const directKernelRidge: KernelPlugin<DirectKernelRidgeSettings> = builtIn(
  "direct-kernel-ridge",
  "Ridge regression on the kernel's columns (LS-RSVM)",
);

export const directKernelRidgeDa: KernelPlugin<DirectKernelRidgeSettings> = builtIn(
  "direct-kernel-ridge-da",
  "Direct kernel ridge for class labels",
);
