import {
  type DataSet,
  defineEstimator,
  type FitContext,
  type Method,
  type Piecewise,
  type Plugin,
  parseSpecs,
  SettingError,
} from "@foldwise/core";
import {
  layoutOf,
  observedMeans,
  piecewiseFit,
  prepareSteps,
  readState,
  shortenLists,
  trainingRows,
  withPlace,
} from "@foldwise/core/toolkit";
import { selectRows } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { toMethod } from "@foldwise/validate";
import { isOwnPlugin, withOwnPlugins } from "../plugins.js";
import { withoutRepeats } from "../warnings.js";
import { inChainOrder, restoreBlend } from "./blend-fitted.js";
import { fitMember } from "./member-state.js";
import { forResponse } from "./responses.js";
import { withRoots } from "./root.js";
import { createChains, rowWiseSteps } from "./shared-chains.js";
import { withSuspectsLightened } from "./suspect-weights.js";
import { BLEND_SETTINGS, type BlendFitted, type BlendSettings, type MemberSettings } from "./types.js";

type BlendPlugin = Plugin<BlendSettings, Method<BlendFitted>>;

const placeOf = ({ preprocess, method }: MemberSettings): string =>
  `The member ${shortenLists(`${preprocess} with ${method}`)}`;

function methodsOf({ members }: BlendSettings, plugins?: readonly Plugin[]): Method[] {
  return members.map((member) => withPlace(placeOf(member), () => toMethod(member, withOwnPlugins(plugins))));
}

function checkMembers({ members }: BlendSettings): void {
  for (const member of members) {
    const { counts, weights } = member;
    const rise = counts.every((count, c) => Number.isInteger(count) && count > (counts[c - 1] ?? 0));
    if (
      !(
        rise &&
        counts.length > 0 &&
        weights.length === counts.length &&
        weights.every((weight) => weight > 0)
      )
    )
      throw new SettingError(
        `${placeOf(member)} must have rising counts from 1, and a positive weight for each.`,
      );
  }
}

function* fitBlend(
  settings: BlendSettings,
  methods: readonly Method[],
  data: DataSet,
  context: FitContext,
): Piecewise<BlendFitted> {
  const { backend } = context;
  const order = inChainOrder(settings);
  const through = createChains(data);
  const fits = (yield {
    stage: "fitting the blend",
    count: order.length,
    run(piece, progress) {
      const [member, method] = [settings.members[order[piece]], methods[order[piece]]];
      const suspects = settings.suspects.filter(({ response }) => response === member.response);
      return withPlace(placeOf(member), () => {
        const own =
          suspects.length > 0
            ? withSuspectsLightened(forResponse(data, member.response), suspects)
            : forResponse(data, member.response);
        return fitMember(member, method, through(rowWiseSteps(method), member.root ? withRoots(own) : own), {
          backend,
          progress,
        });
      });
    },
  }) as ReturnType<typeof fitMember>[];
  const members = settings.members.map((_, index) => fits[order.indexOf(index)].state);
  const all = trainingRows(data);
  const rows = selectRows(
    data.x,
    members.some(({ form }) => form === "without-rows") ? range(0, data.x.rows) : [],
  );
  const state = { means: observedMeans(data.y, data.weights, all), members, rowCount: rows.rows, rows };
  const size = { variables: data.x.columns, responses: data.y.columns, components: 1 };
  const warnings = [
    ...methods.flatMap((method) => prepareSteps(rowWiseSteps(method), layoutOf(data)).warnings),
    ...fits.flatMap((fit) => fit.warnings),
  ];
  return {
    ...restoreBlend(settings, methods, readState(state, "fitted"), { ...context, ...size }),
    warnings: withoutRepeats(warnings.map(({ code, message }) => ({ code, message }))),
  };
}

/** With plugins of the caller's, a worker could not make the same method, so it is fitted on one thread. */
function defineBlend(classifies: boolean, plugins?: readonly Plugin[]): BlendPlugin {
  return defineEstimator<BlendSettings, BlendFitted>({
    name: classifies ? "blend-da" : "blend",
    summary: `A weighted sum of models${classifies ? " for class labels" : ""}, as foldwise auto makes it`,
    module: plugins ? undefined : import.meta.url,
    classifies,
    settings: BLEND_SETTINGS,
    check: checkMembers,
    hasCoefficients: false,
    ...piecewiseFit((settings: BlendSettings, data, context) =>
      fitBlend(settings, methodsOf(settings, plugins), data, context),
    ),
    restore: (settings, saved, context) =>
      restoreBlend(settings, methodsOf(settings, context.plugins ?? plugins), saved, context),
  });
}

/** The method of the models that `auto` makes. `loadModel` needs it, and the plugins of any members that you added. */
export const blend: BlendPlugin = defineBlend(false);
export const blendDa: BlendPlugin = defineBlend(true);

export function blendOf(
  settings: BlendSettings,
  classifies: boolean,
  plugins?: readonly Plugin[],
): Method<BlendFitted> {
  const names = settings.members.flatMap(({ preprocess, method }) => [
    ...parseSpecs(preprocess),
    ...parseSpecs(method),
  ]);
  if (names.every(({ name }) => isOwnPlugin(name))) return (classifies ? blendDa : blend)(settings);
  return defineBlend(classifies, plugins)(settings);
}
