import type { Backend } from "@foldwise/core";
import { type Factor, factorArrow } from "../arrow/factor.js";
import { invertArrow } from "../arrow/inverse.js";
import { type Arrow, addDiagonal, copyArrow, emptyArrow } from "../arrow/matrix.js";
import type { Pattern } from "../arrow/pattern.js";
import { type Rotation, rotateArrow, rotateVector, transposed } from "../arrow/rotation.js";
import type { Design } from "../design/design.js";
import { addProduct, transposedProduct } from "../design/products.js";
import { quadraticForms } from "../design/quadratic.js";

/** The design in the coordinates where the penalties are diagonal. Each matrix returned lasts until the next such call. */
export interface System {
  readonly size: number;
  readonly backend: Backend;
  /** Adds Φθ to `out`. */
  addProduct(coefficients: Float64Array, out: Float64Array): Float64Array;
  transposedProduct(vector: Float64Array): Float64Array;
  /** ΦᵀWΦ. */
  gram(weights: Float64Array): Arrow;
  /** Of scale·gram + diag(penalty); null if that is not positive definite. */
  factor(gram: Arrow, scale: number, penalty: Float64Array): Factor | null;
  invert(factor: Factor): Arrow;
  /** diag(ΦΣΦᵀ). It spoils `covariance`. */
  variances(covariance: Arrow, out: Float64Array): Float64Array;
}

export function createSystem(design: Design, pattern: Pattern, rotation: Rotation, backend: Backend): System {
  const forms = quadraticForms(design, backend);
  const back = transposed(rotation);
  const [gram, factored, inverse] = [0, 1, 2].map(() =>
    emptyArrow(design.size - pattern.diagonal.length, pattern),
  );
  return {
    size: design.size,
    backend,
    addProduct(coefficients, out) {
      addProduct(design, rotateVector(back, coefficients.slice()), out, backend);
      return out;
    },
    transposedProduct: (vector) => rotateVector(rotation, transposedProduct(design, vector, backend)),
    gram: (weights) => rotateArrow(rotation, forms.gram(weights, gram)),
    factor(source, scale, penalty) {
      addDiagonal(copyArrow(source, factored, scale), penalty);
      return factorArrow(factored, backend);
    },
    invert: (factor) => invertArrow(factor, inverse, backend),
    variances: (covariance, out) => forms.variances(rotateArrow(back, covariance), out),
  };
}
