// Each setting is written once, and its type follows.
import { defineEstimator, definePreprocessor } from "@foldwise/core";
import { about, fitted, type OwnFit, size, transform, typeOf } from "./parts.js";

const method = defineEstimator({
  ...about,
  settings: {
    size: { type: "integer", default: 3, summary: "Size" },
    mode: { type: "choice", choices: ["a", "b"], required: true, summary: "Mode" },
    penalties: { type: "numbers", summary: "Penalties" },
  },
  fit(settings) {
    typeOf(settings.size).is<number>(true);
    typeOf(settings.mode).is<"a" | "b">(true);
    typeOf(settings.penalties).is<readonly number[] | undefined>(true);
    return fitted;
  },
  restore: () => fitted,
});
typeOf(method({ mode: "b" }).fit({ x: [[1]], y: [1] }).fitted).is<OwnFit>(true);
// @ts-expect-error: not one of the choices.
method({ mode: "c" });
// @ts-expect-error: not a setting.
method({ sizes: 2 });

const step = definePreprocessor({
  ...about,
  kind: "learned",
  settings: { size, centre: { type: "boolean", default: true, summary: "Centre" } },
  learn: (settings) => ({ twice: 2 * settings.size }),
  prepare(settings, _input, _learned) {
    typeOf(settings.centre).is<boolean>(true);
    return transform;
  },
});
step({ size: 4 });
// @ts-expect-error: not a number.
step({ size: "4" });

definePreprocessor({
  ...about,
  kind: "row-wise",
  // @ts-expect-error: a spec is still checked.
  settings: { size: { type: "whole", summary: "" } },
  prepare: () => transform,
});
