import type { Matrix, Method, RestoreContext, Spectra, StateReader } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { describeBlend } from "./describe.js";
import { equationOf } from "./equation.js";
import { restoreMember } from "./member-state.js";
import { squared } from "./root.js";
import { createChains, rowWiseSteps } from "./shared-chains.js";
import type { BlendFitted, BlendSettings } from "./types.js";

/** The members' indices, so that those with the same first steps follow each other. */
export function inChainOrder({ members }: BlendSettings): number[] {
  const textOf = (index: number): string => members[index].preprocess;
  return [...members.keys()].sort((a, b) => Number(textOf(a) > textOf(b)) - Number(textOf(a) < textOf(b)));
}

/** A new fit comes this way too, so it is the same as a loaded one. `methods` has one for each member. */
export function restoreBlend(
  settings: BlendSettings,
  methods: readonly Method[],
  saved: StateReader,
  context: RestoreContext,
): BlendFitted {
  const { variables, responses, axis, variableNames, parts, backend } = context;
  const spectraOf = (x: Matrix): Spectra => ({
    x,
    axis,
    variableNames,
    parts,
    samples: null,
    sourceRows: null,
  });
  const states = saved.objects("members");
  if (states.length !== methods.length)
    saved.fail("members", `expected ${methods.length}, found ${states.length}.`);
  const means = saved.vector("means", responses);
  const rowCount = saved.integer("rowCount", 0);
  const rows = saved.matrix("rows", rowCount, variables);
  const [empty, training] = [spectraOf(zeros(0, variables)), spectraOf(rows)];
  const [throughNone, throughTraining] = [createChains(empty), createChains(training)];

  const members = inChainOrder(settings).map((index) => {
    const own = settings.members[index];
    const steps = rowWiseSteps(methods[index]);
    const columns = own.response ? [own.response - 1] : [...means.keys()];
    if (columns[0] >= responses)
      saved.fail("members", `one is for response ${own.response} of ${responses}.`);
    const restored = restoreMember(own, methods[index], states[index], {
      empty: throughNone(steps, empty),
      training: () =>
        rowCount > 0 ? throughTraining(steps, training) : saved.fail("rows", "a member needs them."),
      responses: columns.length,
      backend,
    });
    return { ...restored, index, steps, columns, root: own.root };
  });

  function predict(x: Matrix): Matrix {
    const raw = spectraOf(x);
    const through = createChains(raw);
    const sums = zeros(x.rows, responses);
    for (let i = 0; i < sums.data.length; i++) sums.data[i] = means[i % responses];
    for (const { predict: own, steps, columns, weights, root } of members) {
      for (const [term, predicted] of own(through(steps, raw)).entries()) {
        for (const [i, value] of (root ? squared(predicted) : predicted).data.entries()) {
          const m = columns[i % columns.length];
          sums.data[Math.floor(i / columns.length) * responses + m] += weights[term] * (value - means[m]);
        }
      }
    }
    return sums;
  }

  return {
    predict,
    equation: () => equationOf(members, means, empty),
    describe: ({ responses: names }) => describeBlend(settings, names, empty),
    save: () => ({
      means,
      members: [...members].sort((a, b) => a.index - b.index).map(({ save }) => save()),
      rowCount,
      rows,
    }),
  };
}
