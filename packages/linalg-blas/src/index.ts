export type { BlasOptions } from "./blas-backend.js";
export { blasBackend } from "./blas-backend.js";
