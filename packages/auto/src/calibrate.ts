// On one training set: a blend for each response, and the model of them all.
import type { DataSet, Matrix, Model } from "@foldwise/core";
import { withPlaceAsync } from "@foldwise/core/toolkit";
import { sideBySide } from "@foldwise/linalg/toolkit";
import { pls, plsDa } from "@foldwise/pls";
import { fitAsync, type Splitter } from "@foldwise/validate";
import { blendOf } from "./blend/blend.js";
import { forResponse } from "./blend/responses.js";
import { suspectSetting } from "./blend/suspect-weights.js";
import type { MemberSettings } from "./blend/types.js";
import { type Folding, settleFolds } from "./choosing/folds.js";
import { type Chosen, chooseBlend, type Task } from "./choosing/one-response.js";
import type { Weights } from "./choosing/weights.js";
import type { Member } from "./members/kinds.js";

export interface Plan extends Omit<Task, "folding"> {
  readonly folds: Splitter | undefined;
}

/** For one response, or for the classes. `members` are those of the blend, whether or not it is used. */
export interface Settled extends Omit<Chosen, "weights"> {
  readonly members: readonly MemberSettings[];
}

export interface Calibration {
  readonly folding: Folding;
  /** The folds of the predictions in `chosen`, if they are not those of `folding`. */
  readonly outer?: Splitter;
  readonly chosen: readonly Settled[];
}

/** The same plan, whose progress begins with `place`. */
export function reporting(plan: Plan, place: string): Plan {
  const { engine } = plan;
  const onProgress: typeof engine.onProgress = (step) =>
    engine.onProgress?.({ ...step, stage: `${place}: ${step.stage}` });
  return { ...plan, engine: { ...engine, onProgress } };
}

export async function chooseAll(data: DataSet, plan: Plan): Promise<Calibration> {
  const folding = settleFolds(data, plan.folds, plan.seed);
  const chosen: Settled[] = [];
  const targets = data.classes ? [undefined] : data.responses.map((_, m) => m + 1);
  for (const [m, response] of targets.entries()) {
    const choose = (own: Plan): Promise<Chosen> =>
      chooseBlend(forResponse(data, response), { ...own, folding });
    const name = data.responses[m];
    // The weights hold the errors of their models, which are let go before the next response makes its own.
    const { weights, ...found } = await (targets.length > 1
      ? withPlaceAsync(name, () => choose(reporting(plan, name)))
      : choose(plan));
    chosen.push({ ...found, members: toSettings(weights, response) });
  }
  return { folding, chosen };
}

/** Those that the model has for response m: the blend's, or else plain PLS. */
export function membersInUse(
  { blended, members, plainComponents: count }: Settled,
  m: number,
): readonly MemberSettings[] {
  if (blended) return members;
  const plain = { response: m + 1, preprocess: "none", method: `pls(components=${count})`, root: false };
  return count > 0 ? [{ ...plain, counts: [count], weights: [1] }] : [];
}

export async function fitChosen(data: DataSet, chosen: readonly Settled[], plan: Plan): Promise<Model> {
  if (!chosen.some(({ blended }) => blended)) return fitPlain(data, chosen, plan);
  const suspects = chosen.flatMap(({ suspects: own, blended }, m) =>
    blended ? own.map((suspect) => suspectSetting(suspect, m + 1, data)) : [],
  );
  const method = blendOf(
    { members: chosen.flatMap(membersInUse), suspects },
    Boolean(data.classes),
    plan.plugins,
  );
  return fitAsync(method, data, plan.engine);
}

/** Plain PLS at its cross-validated count. Several responses get a model each, which a blend holds together. */
export function fitPlain(data: DataSet, chosen: readonly Settled[], { engine: { backend } }: Plan): Model {
  if (chosen.length > 1) {
    const members = chosen.flatMap((own, m) => membersInUse({ ...own, blended: false }, m));
    return blendOf({ members, suspects: [] }, false).fit(data, { backend });
  }
  const [{ plainComponents: count }] = chosen;
  return (data.classes ? plsDa : pls)({ components: Math.max(1, count) })
    .fit(data, { backend })
    .withComponents(count);
}

/** N × M, from each blend's own columns. */
export function joinColumns(blocks: readonly Float64Array[], rows: number): Matrix {
  return sideBySide(blocks.map((data) => ({ rows, columns: data.length / rows, data })));
}

function toSettings(weights: Weights, response: number | undefined): MemberSettings[] {
  const byMember = new Map<Member, [count: number, weight: number][]>();
  for (const [{ member, count }, weight] of weights) {
    if (member) byMember.set(member, [...(byMember.get(member) ?? []), [count, weight]]);
  }
  return Array.from(byMember, ([member, picks]) => {
    picks.sort(([a], [b]) => a - b);
    const counts = picks.map(([count]) => count);
    return {
      ...(response && { response }),
      ...member.upTo(counts[counts.length - 1]),
      root: Boolean(member.root),
      counts,
      weights: picks.map(([, weight]) => weight),
    };
  });
}
