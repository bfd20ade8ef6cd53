// For those who write plugins and numerics. These functions trust their input.

export { absoluteSum } from "./absolute-sum.js";
export { unbrokenPieces } from "./axis-pieces.js";
export { checkMonotonic, evenStep } from "./axis-spacing.js";
export { factorBanded, solveBanded } from "./banded.js";
export { centreRows } from "./centre-rows.js";
export type { Centring } from "./centring.js";
export { cholesky, invertFactored, logDeterminant, solveFactored, solveFactoredRows } from "./cholesky.js";
export type { LinearMap } from "./linear-map.js";
export { bandedMap, projectionMap, runningSumMap } from "./linear-map.js";
export {
  asRow,
  copyOf,
  identity,
  scaleColumns,
  scaleRows,
  selectColumns,
  sideBySide,
  trace,
} from "./matrix.js";
export { subtractMixture, timesVector } from "./matrix-vector.js";
export type { ScalarMinimum, ScalarSearch } from "./minimise-scalar.js";
export { minimiseFromGrid, minimiseScalar } from "./minimise-scalar.js";
export { nullSpace } from "./null-space.js";
export { orthonormalizeRow, removeProjection } from "./orthonormal.js";
export type { Platform } from "./platform.js";
export { platform, speedWarnings } from "./platform.js";
export { polynomialBasis } from "./polynomial-basis.js";
export { mirrorUpper } from "./products.js";
export { createScratch } from "./scratch.js";
export { softThreshold } from "./soft-threshold.js";
export { evenlySpaced, logSpaced } from "./spaced.js";
export type { Eigen } from "./symmetric-eigen.js";
export { eigenCoordinates, eigenvalues, fixSigns, leadingEigen, symmetricEigen } from "./symmetric-eigen.js";
export type { SymmetricRoots } from "./symmetric-roots.js";
export { positiveCount, symmetricRoots } from "./symmetric-roots.js";
export { solveLower, solveLowerRows, solveLowerTransposed, solveLowerTransposedRows } from "./triangular.js";
export type { Tridiagonal } from "./tridiagonal.js";
export {
  intoTridiagonalBasis,
  outOfTridiagonalBasis,
  shiftedSolver,
  toTridiagonalBasis,
  tridiagonalise,
} from "./tridiagonal.js";
export { addScaled, dot, inner, range, scaleVector } from "./vector.js";
export { kernelPanel } from "./wasm/panel.js";
export type { RowMapper } from "./wasm/row-mapper.js";
export { canMapRows, createRowMapper } from "./wasm/row-mapper.js";
export { clearShelf, holdOperand } from "./wasm/shelf.js";
