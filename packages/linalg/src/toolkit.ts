// For those who write plugins and numerics. These functions trust their input.
export { absoluteSum } from "./absolute-sum.js";
export { checkMonotonic, evenStep } from "./axis-spacing.js";
export { factorBanded, solveBanded } from "./banded.js";
export type { Centring } from "./centre-rows.js";
export { centreRows } from "./centre-rows.js";
export { cholesky, solveLower, solveLowerTransposed } from "./cholesky.js";
export { orthonormalizeRow, removeProjection } from "./orthonormal.js";
export { polynomialBasis } from "./polynomial-basis.js";
export { mirrorUpper } from "./products.js";
export { createScratch } from "./scratch.js";
export type { Eigen } from "./symmetric-eigen.js";
export { eigenCoordinates, fixSigns, leadingEigen, symmetricEigen } from "./symmetric-eigen.js";
export type { Tridiagonal } from "./tridiagonal.js";
export { intoTridiagonalBasis, outOfTridiagonalBasis, shiftedSolver, tridiagonalise } from "./tridiagonal.js";
export { addScaled, dot, range } from "./vector.js";
