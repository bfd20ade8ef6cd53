// A test set, with what its sections need worked out once.
import type { DataSet, Matrix } from "@foldwise/core";
import {
  forNewSpectra,
  interpolateSpectra,
  toTestSet,
  unknownClasses,
  withPlace,
} from "@foldwise/core/toolkit";
import { type Assessment, assess } from "@foldwise/validate";
import { type Distances, distancesOf } from "./distances.js";
import type { ReportInput } from "./types.js";

export interface Tested {
  readonly figures: Assessment;
  /** Null if only the figures were given, or the responses are curves. */
  readonly rows: {
    readonly data: DataSet;
    readonly predicted: Matrix;
    /** Against the limits for new samples. */
    readonly distances: Distances;
  } | null;
}

export function toTested({ model, search, auto, test: given, interpolate }: ReportInput): Tested | null {
  if (!given) return search?.test ? { figures: search.test, rows: null } : null;
  return withPlace("The test set", () => {
    const test = interpolate
      ? { ...given, ...interpolateSpectra(model, given, model.method.accepts) }
      : given;
    const figures = search?.test ?? auto?.test ?? assess(model, test);
    if (model.responseParts) return { figures, rows: null };
    const accepts = forNewSpectra(model, model.method.accepts);
    const unknown = accepts.classifies ? unknownClasses(test, model.responses, accepts) : [];
    const data = toTestSet(test, [...model.responses, ...unknown], accepts);
    return { figures, rows: { data, predicted: model.predict(data), distances: distancesOf(model, data) } };
  });
}
