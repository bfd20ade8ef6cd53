export { advance, direct } from "./component";
export {
  configure,
  crossOf,
  doubtfulOf,
  factorsOf,
  placeFold,
  predictionsOf,
  reachedOf,
  responsesOf,
  rowsOf,
  weightsOf,
} from "./fold";
export { pivotedCholesky } from "./pivoted-cholesky";
export { addGramProduct } from "./row-product";
// Not called from outside. Exporting keeps it from being inlined, and the engine optimises only between calls.
export { applyTridiagonal, subtractPair, tridiagonalise } from "./tridiagonal";
