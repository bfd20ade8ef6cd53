export type { KernelFitted } from "./fitted.js";
export type { Criterion, Selection } from "./freedom/criteria.js";
export type { KernelColumnsSettings } from "./kernel-columns.js";
export { kernelColumns } from "./kernel-columns.js";
export type { KernelMethodDefinition } from "./kernel-plugin.js";
export { defineKernelMethod } from "./kernel-plugin.js";
export type { KernelFunction } from "./kernels/kernel.js";
export type {
  DirectKernelPlsSettings,
  DirectKernelRidgeSettings,
  KernelPlsSettings,
  KernelRidgeSettings,
} from "./methods.js";
export {
  directKernelPls,
  directKernelPlsDa,
  directKernelRidge,
  directKernelRidgeDa,
  kernelPls,
  kernelPlsDa,
  kernelRidge,
  kernelRidgeDa,
} from "./methods.js";
export type { PlsCriterionFitted, PlsCriterionSettings } from "./pls-criterion.js";
export { plsCriterion } from "./pls-criterion.js";
export type { EliminationDefinition } from "./sensitivity/define-elimination.js";
export { defineElimination } from "./sensitivity/define-elimination.js";
export type { Elimination, EliminationSettings } from "./sensitivity/eliminate.js";
export type { EliminationFitted } from "./sensitivity/fitted.js";
export { sensitivityKernelPls, sensitivityPls } from "./sensitivity/methods.js";
export { sensitivities } from "./sensitivity/sweep.js";
