// For those who write methods in dual form. These functions trust their input.
export type { DualProblem } from "./dual/batch.js";
export { centreKernel } from "./dual/centre-kernel.js";
export type { DualPath } from "./dual/dual-pls.js";
export { dualPls } from "./dual/dual-pls.js";
export type { Freedom } from "./freedom/degrees.js";
export { degreesOfFreedom } from "./freedom/degrees.js";
export type { Spectrum } from "./freedom/spectrum.js";
export { kernelSpectrum, momentsSpectrum } from "./freedom/spectrum.js";
