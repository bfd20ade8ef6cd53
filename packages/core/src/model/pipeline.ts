import type { Fitted } from "../contracts/estimator.js";
import type { Method } from "../contracts/model.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import { SettingError } from "../errors.js";
import { checkSteps, showPlugin } from "./check-steps.js";
import { createMethod } from "./fit.js";

/** A method that runs `steps` in order and then `method`, which may itself be a pipeline. */
export function pipeline<F extends Fitted>(steps: readonly Preprocessor[], method: Method<F>): Method<F> {
  if (!method?.estimator)
    throw new SettingError(`Expected a method such as pls(); received ${showPlugin(method)}.`);
  return createMethod([...checkSteps(steps), ...method.steps], method.estimator);
}

/** The same estimator after other steps. */
export function withSteps<F extends Fitted>(method: Method<F>, steps: readonly Preprocessor[]): Method<F> {
  return createMethod([...steps], method.estimator);
}
