import type { Method, Plugin } from "@foldwise/core";
import { type PlsSettings, pls } from "@foldwise/pls";
import { type KernelPlsSettings, kernelPls } from "../methods.js";
import { defineElimination } from "./define-elimination.js";
import type { EliminationSettings } from "./eliminate.js";
import type { EliminationFitted } from "./fitted.js";

type EliminationPlugin<S> = Plugin<S & EliminationSettings, Method<EliminationFitted>>;

export const sensitivityPls: EliminationPlugin<PlsSettings> = defineElimination({
  name: "sensitivity-pls",
  summary: "Linear PLS on the variables that move its prediction more than noise does",
  module: import.meta.url,
  learner: pls,
});

export const sensitivityKernelPls: EliminationPlugin<KernelPlsSettings> = defineElimination({
  name: "sensitivity-kernel-pls",
  summary: "Kernel PLS on the variables that move its prediction more than noise does",
  module: import.meta.url,
  learner: kernelPls,
});
