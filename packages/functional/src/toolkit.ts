// For those who write methods on curves: the same, without the zeros. These functions trust their input.
export { differenceRows } from "./differences.js";
export { localBSplines } from "./local-bsplines.js";
