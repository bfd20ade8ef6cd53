import { DataError, type Matrix, ModelFileError } from "@foldwise/core";
import { linearFitted } from "@foldwise/core/toolkit";
import { basisCurve, type Curve } from "@foldwise/functional";
import { type Backend, multiply, rowOf } from "@foldwise/linalg";
import { asRow, dot, range } from "@foldwise/linalg/toolkit";
import { type FeatureRule, type Features, splineFeatures } from "../features.js";
import type { CaseWeights, SplineFitted } from "../types.js";
import { describeFit, type Presentation } from "./describe.js";
import { onGrid, type SplineModel, type SplinePath } from "./path.js";
import { bandsOf, restrictSpline, supportOf } from "./regions.js";
import { pathState, type Traits } from "./state.js";

export interface FitKind extends FeatureRule, Traits, Presentation {}

/** `usual` is the count that the functions default to. The fit has the further functions that its kind calls for. */
export function createFitted<F extends SplineFitted>(
  kind: FitKind,
  path: SplinePath,
  usual: number,
  backend: Backend,
): F {
  const { models, shifts } = path;
  const linear = linearFitted(path.linear, backend);

  function modelOf(components: number): SplineModel {
    // Refuses a count outside the path.
    linear.intercept(components);
    return models[components - 1];
  }

  const known = new Map<number, Features>();
  function featuresOf({ details: { basisSize } }: SplineModel): Features {
    const features = known.get(basisSize) ?? splineFeatures(kind, basisSize, backend);
    if (!features) throw new ModelFileError(`The model's axis does not settle its ${basisSize} B-splines.`);
    known.set(basisSize, features);
    return features;
  }

  function curveOf(model: SplineModel, vector: Float64Array): Curve {
    const { basis, toSpline } = featuresOf(model);
    const { data } = multiply(asRow(vector), toSpline, { backend });
    return model.active
      ? restrictSpline(basis, data, bandsOf(kind.axis, model.active))
      : basisCurve(basis, data);
  }

  function slope(components: number = usual): Curve {
    const model = modelOf(components);
    return curveOf(model, model.coefficients);
  }

  function scores(x: Matrix, components: number = usual): Matrix {
    if (x?.columns !== kind.axis.length)
      throw new DataError(
        `scores needs a matrix of ${kind.axis.length} columns, as model.transform(spectra).x is.`,
      );
    const model = modelOf(components);
    const { rotations, centre, active } = model;
    const product = multiply(x, onGrid(rotations, featuresOf(model), active, backend), {
      transposeB: true,
      backend,
    });
    const offsets = Array.from(range(0, rotations.rows), (a) =>
      dot(rowOf(rotations, a), 0, centre, 0, centre.length),
    );
    return shifted(
      product,
      offsets.map((offset) => -offset),
    );
  }

  function activeCoordinates(components: number = usual): number[] {
    const { rows, columns, data } = modelOf(components).weights;
    return Array.from(range(0, columns)).filter((k) =>
      range(0, rows).some((a) => data[a * columns + k] !== 0),
    );
  }

  function caseWeights(components: number = usual): CaseWeights {
    const { residual, leverage } = modelOf(components).cases as Required<SplineModel>["cases"];
    return {
      samples: [...(path.samples ?? [])],
      weights: residual.map((weight, i) => weight * leverage[i]),
      residual: residual.slice(),
      leverage: leverage.slice(),
    };
  }

  const fitted: SplineFitted = {
    ...linear,
    components: usual,
    predict: (x, components) => shifted(linear.predict(x, components), [shifts[components - 1]]),
    predictPath(x, out) {
      linear.predictPath(x, out);
      shifted(out, shifts);
    },
    intercept: (components) => linear.intercept(components).map((value) => value + shifts[components - 1]),
    converged: modelOf(usual).details.converged,
    tuning: Object.freeze(path.tuning.map((row) => Object.freeze(row))),
    slope,
    regions: (components) => supportOf(slope(components)),
    weights(components = usual) {
      const model = modelOf(components);
      return Array.from(range(0, model.weights.rows), (a) => curveOf(model, rowOf(model.weights, a)));
    },
    scores,
    details: (components = usual) => ({ ...modelOf(components).details }),
    ...(kind.tuned.includes("sparsity") && { activeCoordinates }),
    ...(kind.robust && { caseWeights }),
    describe: (context) => describeFit(fitted, kind, context),
    save: () => pathState(path, kind),
  };
  return fitted as F;
}

/** Adds to each column, in place. */
function shifted(matrix: Matrix, shifts: ArrayLike<number>): Matrix {
  for (let at = 0; at < matrix.data.length; at++) matrix.data[at] += shifts[at % matrix.columns];
  return matrix;
}
