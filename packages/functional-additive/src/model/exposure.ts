// Trials and offsets: known numbers at each point, from a setting or a predictor.
import { DataError, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import type { Points } from "../design/design.js";
import type { AdditiveSettings } from "../settings.js";
import { findPart, type Inputs, type Layout, quoted, rowName } from "../terms/layout.js";
import { valueReader } from "../terms/values.js";

export interface Exposure {
  readonly trials: Float64Array;
  readonly offset: Float64Array;
}

export function exposureOf(
  settings: AdditiveSettings,
  layout: Layout,
  inputs: Inputs,
  { curve, position }: Points,
): Exposure {
  function valuesOf(setting: "trialsFrom" | "offsetFrom", otherwise: number): Float64Array {
    const [name, values] = [settings[setting], new Float64Array(curve.length)];
    if (name === undefined) return values.fill(otherwise);
    return withPlace(setting, () => {
      const part = findPart(layout, name);
      if (part.kind === "factor" || part === layout.response)
        throw new SettingError(`${quoted(name)} must be a scalar or a curve among the predictors.`);
      const read = valueReader(layout, part, undefined, inputs);
      return values.map((_, m) => read(curve[m], position[m]));
    });
  }
  // Interpolation may leave a count off by rounding.
  const trials = valuesOf("trialsFrom", settings.trials ?? 1);
  const bad = trials.findIndex(
    (count) => !(count >= 0 && Math.abs(count - Math.round(count)) <= 1e-9 * count),
  );
  if (bad >= 0)
    throw new DataError(
      `Trials must be whole numbers from 0, but ${rowName(inputs, curve[bad])} has ${trials[bad]}.`,
    );
  return { trials: trials.map(Math.round), offset: valuesOf("offsetFrom", settings.offset ?? 0) };
}
