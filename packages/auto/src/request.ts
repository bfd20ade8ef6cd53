// The options of `auto`, checked against the data before any work.
import { DataError, type DataInput, type DataSet, SettingError, toDataSet } from "@foldwise/core";
import { checkSettings, shortenLists, withPlace } from "@foldwise/core/toolkit";
import { defaultBackend } from "@foldwise/linalg";
import { type Candidate, type Splitter, toMethod } from "@foldwise/validate";
import { linearObstacle } from "./blend/equation.js";
import type { Plan } from "./calibrate.js";
import { countUnits, LEAST_UNITS } from "./choosing/folds.js";
import { addedMember, type Member } from "./members/kinds.js";
import { withOwnPlugins } from "./plugins.js";
import type { AutoOptions } from "./types.js";

const OPTIONS =
  "linear classes members plugins folds seed nested test interpolate backend threads signal onProgress".split(
    " ",
  );
/** Each response takes a search of its own. */
const MOST_RESPONSES = 64;
/** The errors of some 2500 models are held for each value of a response: about 2 GB at this many. */
const MOST_VALUES = 200_000;

export function checkData(input: DataInput, options: AutoOptions): DataSet {
  if (typeof options !== "object" || options === null)
    throw new SettingError("The options of auto must be an object.");
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown)
    throw new SettingError(`There is no option "${unknown}"; the options are ${OPTIONS.join(", ")}.`);
  const first: unknown = Array.isArray(input?.y) ? input.y[0] : undefined;
  const hasLabels =
    (typeof first === "string" && Number.isNaN(Number(first))) || Boolean((input as DataSet)?.classes);
  const { classes } = checkSettings(
    { classes: { type: "boolean", default: hasLabels, summary: "The response is a class" } },
    { classes: options.classes },
  );
  const data = toDataSet(input, { classifies: classes as boolean });
  if (data.classes && 2 * data.y.columns > data.y.rows)
    throw new DataError(
      `The response has ${data.y.columns} classes in ${data.y.rows} rows, too few of each to learn from. ` +
        "If it is a quantity, all its values must be numbers.",
    );
  if (data.responseParts)
    throw new DataError(
      "auto predicts quantities and classes. For a curve as the response, choose a method (see: foldwise methods).",
    );
  if (!data.classes && data.y.columns > MOST_RESPONSES)
    throw new DataError(
      `auto takes at most ${MOST_RESPONSES} responses at once; these data have ${data.y.columns}.`,
    );
  const values = data.y.rows * (data.classes ? data.y.columns : 1);
  if (values > MOST_VALUES)
    throw new DataError(
      `auto takes at most ${MOST_VALUES} rows${data.classes ? " times classes" : ""}; these data have ${values}. Use search, which has no such limit.`,
    );
  const units = countUnits(data);
  if (units < LEAST_UNITS)
    throw new DataError(
      `auto needs ${LEAST_UNITS} ${data.groups ? "groups" : "samples"} or more; the data have ${units}.`,
    );
  return data;
}

export function toPlan(data: DataSet, options: AutoOptions): Plan {
  const {
    members = [],
    plugins: given = [],
    folds,
    nested,
    backend = defaultBackend(),
    threads,
    signal,
    onProgress,
  } = options;
  const { linear, seed } = checkSettings(
    {
      linear: { type: "boolean", default: false, summary: "Only linear members" },
      seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed" },
    },
    { linear: options.linear, seed: options.seed },
  ) as Pick<Plan, "linear" | "seed">;
  if (!Array.isArray(members) || !Array.isArray(given))
    throw new SettingError("members and plugins must be lists.");
  const stranger = given.findIndex((plugin) => typeof plugin?.info?.name !== "string");
  if (stranger >= 0)
    throw new SettingError(
      `Plugin ${stranger + 1} must be what definePreprocessor or defineEstimator returns.`,
    );
  if (folds !== undefined) checkSplitter("folds", folds);
  if (nested !== undefined && typeof nested !== "boolean") checkSplitter("nested", nested);
  if (linear && data.parts)
    throw new SettingError(
      "linear (--linear) is for one spectrum a sample; these data have several named predictors.",
    );
  const plugins = withOwnPlugins(given);

  function toMember(candidate: Candidate, index: number): Member {
    const { preprocess = "none", method } = candidate ?? {};
    if (typeof preprocess !== "string" || typeof method !== "string")
      throw new SettingError(
        `Member ${index + 1} must have the texts preprocess and method, as searchSpace() gives.`,
      );
    return withPlace(`The member ${shortenLists(`${preprocess} with ${method}`)}`, () => {
      const built = toMethod({ preprocess, method }, plugins);
      if (built.accepts.classifies && !data.classes)
        throw new SettingError("it predicts classes, but the response is a quantity.");
      const obstacle = linear && linearObstacle(built, data);
      if (obstacle) throw new SettingError(`it cannot be used with linear (--linear), because ${obstacle}.`);
      return addedMember({ preprocess, method });
    });
  }
  return {
    linear,
    seed,
    plugins,
    folds,
    added: members.map(toMember),
    engine: { backend, threads, signal, onProgress },
  };
}

function checkSplitter(name: string, splitter: Splitter): void {
  if (typeof splitter?.split !== "function")
    throw new SettingError(`${name} must be a splitter, such as kFold({ folds: 10 }).`);
}
