// What a fit says of each preprocessed variable.
import { type Matrix, zeros } from "@foldwise/linalg";
import type { Model } from "../contracts/model.js";
import { SettingError, show } from "../errors.js";
import type { LinearFitted } from "../model/linear-path.js";

/** K × M, or null unless the fit is a `LinearFitted` on these variables. */
export function coefficientsOf(
  { fitted, method, responses }: Pick<Model, "fitted" | "method" | "responses">,
  variables: number,
  components: number,
): Matrix | null {
  const linear = fitted as Partial<LinearFitted>;
  if (method.estimator.hasCoefficients === false || typeof linear.coefficients !== "function") return null;
  const slopes = linear.coefficients(Math.max(1, components));
  if (slopes?.rows !== variables || slopes.columns !== responses.length) return null;
  return components > 0 ? slopes : zeros(variables, responses.length);
}

export function responseIndex(responses: readonly string[], response: string | number): number {
  const index = typeof response === "string" ? responses.indexOf(response) : response;
  if (responses[index] !== undefined) return index;
  throw new SettingError(
    `response must be one of ${responses.slice(0, 20).join(", ")}, or an index below ${responses.length}; received ${show(response)}.`,
  );
}
