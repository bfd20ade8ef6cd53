import { zeros } from "@foldwise/linalg";
import type { Fitted } from "../contracts/estimator.js";
import type { Plugin } from "../contracts/plugin.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import { pipeline } from "../model/pipeline.js";
import { defineEstimator } from "../plugins/define-estimator.js";
import {
  type ContractCheck,
  type ContractOptions,
  contractData,
  modelChecks,
  settingsChecks,
} from "./checks.js";

/** The promises that every step must keep, built in or not. */
export function preprocessorContract<S>(
  plugin: Plugin<S, Preprocessor>,
  options: ContractOptions<S> = {},
): ContractCheck[] {
  // A model needs an estimator; only the steps' output is looked at.
  const zero = (responses: number): Fitted => ({
    predict: (x) => zeros(x.rows, responses),
    save: () => ({}),
  });
  const inert = defineEstimator({
    name: "inert",
    summary: "Predicts zero",
    fit: (_settings, { y }) => zero(y.columns),
    restore: (_settings, _saved, { responses }) => zero(responses),
  });
  return [
    ...settingsChecks(plugin, (given) => plugin(given).settings, options.settings),
    ...modelChecks(
      () => pipeline([plugin(options.settings)], inert()),
      [plugin, inert],
      contractData(options, plugin.info),
      (model, data) => model.transform(data).x,
    ),
  ];
}
