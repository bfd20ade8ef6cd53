// For those who write methods in dual form. These functions trust their input.
export type { DualPath } from "./dual/dual-pls.js";
export { dualPls } from "./dual/dual-pls.js";
export { degreesOfFreedom } from "./freedom/degrees.js";
export { momentsSpectrum } from "./freedom/spectrum.js";
