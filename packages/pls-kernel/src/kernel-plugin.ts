import {
  defineEstimator,
  type EstimatorDefinition,
  type Method,
  type Plugin,
  SettingError,
} from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import { fitKernel } from "./fit-kernel.js";
import { type KernelFitted, restoreFitted } from "./fitted.js";
import { selectionLabels } from "./freedom/criteria.js";
import { functionKernel, type Kernel, type KernelFunction } from "./kernels/kernel.js";
import { componentLimit, type Form, type Recipe, toRecipe } from "./recipe.js";
import { kernelRoutes } from "./routes/routes.js";
import {
  type AnySettings,
  builtInKernel,
  COMMON,
  COMPONENTS,
  CRITERION,
  checkConflicts,
  criterionOf,
  KERNEL_CHOICE,
  LANDMARKS,
  PENALTY,
  WIDTH,
} from "./settings.js";

const FORMS = {
  "kernel-pls": { direct: false, ridge: false },
  "direct-kernel-pls": { direct: true, ridge: false },
  "kernel-ridge": { direct: false, ridge: true },
  "direct-kernel-ridge": { direct: true, ridge: true },
} satisfies Record<string, Form>;

export type FormName = keyof typeof FORMS;

interface Identity extends Pick<EstimatorDefinition<never, KernelFitted>, "name" | "summary" | "module"> {
  /** The method to run on the kernel, whose settings the plugin gets. Default "kernel-pls". */
  readonly method?: keyof typeof FORMS;
  /** Default false. */
  readonly classifies?: boolean;
}

export interface KernelMethodDefinition extends Identity {
  readonly kernel: KernelFunction;
  /** The kernel uses its third argument: the plugin then has the setting `sigma`, and tunes it. Default false. */
  readonly hasWidth?: boolean;
}

/** Without a kernel of its own, the plugin has settings that choose a built-in one. */
export function kernelPlugin<S>(
  { method = "kernel-pls", ...identity }: Identity,
  own?: Kernel,
): Plugin<S, Method<KernelFitted>> {
  const form = FORMS[method];
  const recipeOf = (settings: AnySettings): Recipe =>
    toRecipe(settings, own ?? builtInKernel(settings), form);
  const plugin = defineEstimator<AnySettings, KernelFitted>({
    ...identity,
    settings: {
      ...(own ? {} : KERNEL_CHOICE),
      ...(own?.hasWidth === false ? {} : WIDTH),
      ...(form.ridge ? PENALTY : COMPONENTS),
      ...(form.direct ? LANDMARKS : {}),
      ...(method === "kernel-pls" && !identity.classifies ? CRITERION : {}),
      ...COMMON,
    } as EstimatorDefinition<AnySettings, KernelFitted>["settings"],
    check: checkConflicts,
    // The default widths and penalties follow from the number of rows, as a criterion does.
    countsRows: (settings) =>
      !recipeOf(settings).widths ||
      Boolean(criterionOf(settings)) ||
      (form.ridge && settings.penalty === undefined),
    choosesCount: (settings) => Boolean(criterionOf(settings)),
    hasCoefficients: false,
    scaling: ({ scale }) => ({ center: "xy", scale }),
    maxComponents(settings, size) {
      const limit = componentLimit(recipeOf(settings), size);
      return criterionOf(settings) ? 1 : limit;
    },
    pathLabels(settings) {
      const criterion = criterionOf(settings);
      if (criterion) return selectionLabels(criterion);
      return form.ridge ? { name: "Model", labels: ["ridge"] } : undefined;
    },
    ...piecewiseFit((settings: AnySettings, data, context) => fitKernel(recipeOf(settings), data, context)),
    routes: (settings) => kernelRoutes(recipeOf(settings)),
    restore(settings, saved, context) {
      const { kernel, criterion } = recipeOf(settings);
      return restoreFitted(saved, kernel, criterion, context);
    },
  });
  return plugin as Plugin<S, Method<KernelFitted>>;
}

/** An estimator plugin for a kernel of your own. A model file holds its name, so loading needs the plugin too. */
export function defineKernelMethod(
  definition: KernelMethodDefinition,
): Plugin<Omit<AnySettings, "kernel" | "degree">, Method<KernelFitted>> {
  const { name, summary, module, method = "kernel-pls", classifies, kernel, hasWidth = false } = definition;
  if (typeof kernel !== "function")
    throw new SettingError(`The plugin "${name}" must have a function kernel().`);
  if (!Object.hasOwn(FORMS, method))
    throw new SettingError(
      `${name}: method must be one of ${Object.keys(FORMS).join(", ")}; received "${method}".`,
    );
  if (kernel.length > 2 && !hasWidth)
    throw new SettingError(
      `${name}: kernel() takes a third argument, sigma, so the plugin needs hasWidth: true.`,
    );
  return kernelPlugin({ name, summary, module, method, classifies }, functionKernel(name, kernel, hasWidth));
}
