// Each -da method fits one 0/1 response for each class. For two classes that is the sign of a fit to labels ±1.
import type { Method, Plugin } from "@foldwise/core";
import { kernelPlugin } from "./define.js";
import type { KernelFitted } from "./fitted.js";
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

const module = import.meta.url;

/** PLS in the kernel's feature space, without deflation (Krämer and Braun). */
export const kernelPls: KernelPlugin<KernelPlsSettings> = kernelPlugin({
  name: "kernel-pls",
  summary: "Kernel PLS, for responses that are not linear in the spectrum",
  method: "kernel-pls",
  module,
});

export const kernelPlsDa: KernelPlugin<Omit<KernelPlsSettings, "criterion">> = kernelPlugin({
  name: "kernel-pls-da",
  summary: "Kernel PLS for class labels",
  method: "kernel-pls",
  classifies: true,
  module,
});

/** Linear PLS with the centred kernel as its data (Bennett and Embrechts's DK-PLS); rectangular with `landmarks`. */
export const directKernelPls: KernelPlugin<DirectKernelPlsSettings> = kernelPlugin({
  name: "direct-kernel-pls",
  summary: "PLS on the kernel's columns; with landmarks, for many rows",
  method: "direct-kernel-pls",
  module,
});

export const directKernelPlsDa: KernelPlugin<DirectKernelPlsSettings> = kernelPlugin({
  name: "direct-kernel-pls-da",
  summary: "Direct kernel PLS for class labels",
  method: "direct-kernel-pls",
  classifies: true,
  module,
});

/** Solves (K + λI)α = y on the centred kernel. */
export const kernelRidge: KernelPlugin<KernelRidgeSettings> = kernelPlugin({
  name: "kernel-ridge",
  summary: "Kernel ridge regression (LS-SVM)",
  method: "kernel-ridge",
  module,
});

export const kernelRidgeDa: KernelPlugin<KernelRidgeSettings> = kernelPlugin({
  name: "kernel-ridge-da",
  summary: "Kernel ridge for class labels",
  method: "kernel-ridge",
  classifies: true,
  module,
});

/** Solves (KᵀK + λI)α = Kᵀy on the centred kernel; rectangular with `landmarks`. */
export const directKernelRidge: KernelPlugin<DirectKernelRidgeSettings> = kernelPlugin({
  name: "direct-kernel-ridge",
  summary: "Ridge regression on the kernel's columns (LS-RSVM)",
  method: "direct-kernel-ridge",
  module,
});

export const directKernelRidgeDa: KernelPlugin<DirectKernelRidgeSettings> = kernelPlugin({
  name: "direct-kernel-ridge-da",
  summary: "Direct kernel ridge for class labels",
  method: "direct-kernel-ridge",
  classifies: true,
  module,
});
