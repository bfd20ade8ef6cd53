export type { ColumnMoments, Moments, Scaling, Sums } from "@foldwise/core";
export { mergeSums } from "./merge.js";
export type { FoldMoments, MomentsOptions, SumsOptions } from "./moments.js";
export { computeMoments, computeSums, foldMoments } from "./moments.js";
export { momentsFromSums } from "./standardise.js";
export { loadSums, saveSums } from "./sums-file.js";
