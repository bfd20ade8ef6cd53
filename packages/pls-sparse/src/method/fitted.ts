import type {
  Backend,
  Description,
  LinearFitted,
  Matrix,
  RestoreContext,
  State,
  StateReader,
} from "@foldwise/core";
import {
  checkWithin,
  coefficientCharts,
  type LinearPath,
  linearFitted,
  readLinearPath,
} from "@foldwise/core/toolkit";
import { rowRange, transpose, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import type { Training } from "../algebra/training-set.js";
import type { SparseFitted } from "../types.js";
import type { Details, Recipe, Step } from "./recipe.js";
import { selectionFacts } from "./selection.js";

type Traits = Pick<Recipe<never>, "name" | "basis" | "selects" | "details">;
type Extras = readonly Omit<Step, "slopes">[];

/** In original units. Counts beyond the last step repeat it. */
export function toLinearPath({ x, y }: Training, steps: readonly Step[], count: number): LinearPath {
  const [variables, responses] = [x.offset.length, y.offset.length];
  const slopes = zeros(count * responses, variables);
  for (let row = 0; row < slopes.rows && steps.length > 0; row++) {
    const m = row % responses;
    const { data } = steps[Math.min((row - m) / responses, steps.length - 1)].slopes;
    for (let k = 0; k < variables; k++) {
      if (x.deviation[k] > 0)
        slopes.data[row * variables + k] = (data[m * variables + k] * y.divisor[m]) / x.divisor[k];
    }
  }
  return { xOffset: x.offset, yOffset: y.offset, slopes };
}

/** `extras` has one entry for each model that the data gave. */
export function createFitted(
  traits: Traits,
  path: LinearPath,
  extras: Extras,
  backend: Backend,
): LinearFitted {
  const linear = linearFitted(path, backend);
  const [variables, responses] = [path.xOffset.length, path.yOffset.length];

  function extrasOf(components: number): Extras[number] | undefined {
    // Refuses a count outside the path.
    linear.intercept(components);
    return extras[Math.min(components, extras.length) - 1];
  }

  const selected: SparseFitted["selected"] = (components, response) => {
    const columns =
      response === undefined
        ? Array.from(range(0, responses))
        : [checkWithin("response", response, 0, responses - 1)];
    const { data } = linear.coefficients(components);
    return Array.from(range(0, variables)).filter((k) => columns.some((m) => data[k * responses + m] !== 0));
  };

  return {
    ...linear,
    ...(traits.selects && { selected }),
    ...(traits.details && { details: (components: number) => extrasOf(components)?.details ?? null }),
    ...(traits.basis && {
      basis: (components: number) => transpose(extrasOf(components)?.basis ?? zeros(0, variables)),
    }),
    // PCR has scores too, but at the counts that it needs, the Q limit would flag far too many new spectra.
    ...(traits.name === "simpls" && { scoreDirections: () => extras.at(-1)?.basis ?? zeros(0, variables) }),
    describe: (context) => ({
      facts: [
        ...(traits.selects ? selectionFacts(selected, context, traits.selects === "coefficients") : []),
        ...detailFacts(traits, extrasOf(context.components)?.details),
      ],
      charts: coefficientCharts(linear, context.components, context.responses),
    }),
    save: () => ({ ...linear.save(), ...saveExtras(traits, extras) }),
  };
}

function detailFacts({ details: labels = {} }: Traits, details: Details | undefined): Description["facts"] {
  if (!details) return [];
  const { converged, iterations } = details;
  const spent = `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;
  return [
    ...Object.entries(labels).map(([name, label]) => ({ label, value: details[name] as number })),
    { label: "Converged", value: converged ? `yes, ${spent}` : `no, stopped ${spent}` },
  ];
}

function saveExtras({ basis: kind }: Traits, extras: Extras): State {
  const models = extras.map(({ basis, details }, index) => ({
    ...details,
    ...(basis && (kind === "each" || (kind === "nested" && index === extras.length - 1)) && { basis }),
  }));
  return { models };
}

export function restoreFitted(traits: Traits, saved: StateReader, context: RestoreContext): LinearFitted {
  const path = readLinearPath(saved, context);
  const models = saved.objects("models");
  if (models.length > context.maxComponents)
    saved.fail("models", `expected at most ${context.maxComponents} entries, found ${models.length}.`);
  const basisOf = (index: number): Matrix => models[index].matrix("basis", index + 1, context.variables);
  const nested = traits.basis === "nested" && models.length > 0 ? basisOf(models.length - 1) : undefined;
  const extras = models.map((model, index) => ({
    basis: traits.basis === "each" ? basisOf(index) : nested && rowRange(nested, 0, index + 1),
    details:
      traits.details &&
      Object.freeze({
        ...Object.fromEntries(Object.keys(traits.details).map((name) => [name, model.number(name)])),
        converged: model.boolean("converged"),
        iterations: model.integer("iterations", 0),
      }),
  }));
  return createFitted(traits, path, extras, context.backend);
}
